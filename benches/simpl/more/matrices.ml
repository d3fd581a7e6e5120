let rec upto a b = if a > b then [] else a :: upto (a + 1) b
let rec transpose = function [] :: _ -> [] | m -> List.map List.hd m :: transpose (List.map List.tl m)
let dot = List.fold_left2 (fun sum x y -> (sum + x * y) mod 10007) 0
let times a b = let columns = transpose b in List.map (fun row -> List.map (dot row) columns) a
let m = List.map (fun i -> List.map (fun j -> i * j + i) (upto 1 40)) (upto 1 40)
let rec power n = if n = 1 then m else times m (power (n - 1))
let () = print_int (List.hd (List.hd (power 150)))
