let rec noise n s = if n = 0 then [] else s :: noise (n - 1) ((s * 75 + 74) mod 65537)
let rec quick : int list -> int list = function
  | [] -> []
  | p :: l -> quick (List.filter (fun x -> x < p) l) @ p :: quick (List.filter (fun x -> x >= p) l)
let rec insert (x : int) = function y :: l when x > y -> y :: insert x l | l -> x :: l
let rec slow = function [] -> [] | x :: l -> insert x (slow l)
let rec trials n = if n = 0 then 0 else let l = noise 200 n in (if quick l = slow l then 1 else 0) + trials (n - 1)
let () = print_int (trials 1000)
