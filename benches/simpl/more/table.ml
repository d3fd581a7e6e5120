let rec tabulate f n = if n = 0 then [] else let x = f n in x :: tabulate f (n - 1)
let step = List.map (List.map (fun (a, b) -> (b, (a + b) mod 1009)))

let () =
  let table = tabulate (fun row -> tabulate (fun column -> (row, column)) 1000) 2000 in
  print_int (List.fold_left (List.fold_left (fun sum (a, _) -> (sum + a) mod 1000003)) 0 (step (step (step table))))
