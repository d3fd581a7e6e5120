let rec random n seed acc = if n = 0 then acc else random (n - 1) (((seed * 1103) + 12345) mod 1000003) (seed :: acc)
let rec split l a b = match l with [] -> (a, b) | h :: t -> split t b (h :: a)

let rec merge (a : int list) b =
  match (a, b) with
  | [], l | l, [] -> l
  | x :: xs, y :: ys -> if x <= y then x :: merge xs b else y :: merge a ys

let rec sort = function
  | ([] | [ _ ]) as l -> l
  | l ->
      let a, b = split l [] [] in
      merge (sort a) (sort b)

let rec digest l h = match l with [] -> h | x :: t -> digest t (((h * 31) + x) mod 1000003)
let () = print_int (digest (sort (random 400000 42 [])) 0)
