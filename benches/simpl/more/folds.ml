let rec left f a l = match l with [] -> a | h :: t -> left f (f a h) t
let rec right f l a = match l with [] -> a | h :: t -> f h (right f t a)
let rec upto n = if n = 0 then [] else n :: upto (n - 1)
let items = upto 1000
let steps = [(fun a b -> a + b); (fun a b -> (a * 3 + b) mod 1009); (fun (a : int) b -> if a < b then b else a)]
let round sum i = left (fun sum f -> sum + left f i items + right f items i) sum steps
let () = print_int (left round 0 (upto 3000))
