let rec zip f a b = match a, b with x :: a, y :: b -> let h = f x y in h :: zip f a b | _ -> []
let rec fold f a l = match l with [] -> a | h :: t -> fold f (f a h) t
let rec upto n = if n = 0 then [] else n :: upto (n - 1)
let rings = [((fun a b -> (a + b) mod 9973), (fun a b -> a * b)); ((fun a b -> if a < b then a else b), (fun a b -> a + b))]
let xs = upto 500
let () = print_int (fold (fun sum i -> fold (fun sum ring -> sum + fold (fst ring) i (zip (snd ring) xs xs)) sum rings) 0 (upto 8000))
