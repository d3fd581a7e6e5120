let rec append a b = match a with [] -> b | h :: t -> h :: append t b
let rec reverse = function [] -> [] | h :: t -> append (reverse t) [ h ]
let rec filter keep = function [] -> [] | h :: t -> if keep h then h :: filter keep t else filter keep t
let rec insert (x : int) = function [] -> [ x ] | h :: t as l -> if x <= h then x :: l else h :: insert x t
let rec isort = function [] -> [] | h :: t -> insert h (isort t)

let rec qsort : int list -> int list = function
  | [] -> []
  | h :: t -> append (qsort (filter (fun x -> x < h) t)) (h :: qsort (filter (fun x -> x >= h) t))

let rec random n seed = if n = 0 then [] else seed :: random (n - 1) (((seed * 1103) + 12345) mod 65521)
let rec digest = function [] -> 0 | h :: t -> (h + (31 * digest t)) mod 1000003
let () = print_int (digest (reverse (isort (random 3500 1))) + digest (qsort (random 100000 2)))
