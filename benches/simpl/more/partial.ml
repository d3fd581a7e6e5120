let add a b = (a + b) mod 1009
let scale a b c = ((a * c) + b) mod 1009
let compose f g x = f (g x)
let rec fold f acc = function [] -> acc | h :: t -> fold f (f acc h) t
let rec range n = if n = 0 then [] else n :: range (n - 1)
let chain k = fold (fun f n -> compose (if n mod 2 = 0 then add n else scale n k) f) (add k) (range 100)
let operators = [ add; scale 3; (fun a b -> (a + (2 * b)) mod 1013) ]
let round sum k = fold (fun acc operator -> fold operator acc (range 100)) (chain k sum) operators
let () = print_int (fold round 0 (range 25000))
