let rec ways x = function [] -> [[x]] | y :: l as whole -> (x :: whole) :: List.map (fun r -> y :: r) (ways x l)
let all l = List.fold_right (fun x ps ->
  List.fold_left (fun r p -> List.fold_left (fun r w -> w :: r) r (ways x p)) [] ps) l [[]]
let rec moved i = function [] -> true | x :: p -> x <> i && moved (i + 1) p
let count n = List.fold_left (fun n p -> if moved 1 p then n + 1 else n) n (all [1; 2; 3; 4; 5; 6; 7])
let rec again k n = if k = 0 then n else again (k - 1) (count n)
let () = print_int (again 300 0)
