let rec map f = function [] -> [] | h :: t -> let x = f h in x :: map f t
let rec filter keep = function [] -> [] | h :: t -> if keep h then h :: filter keep t else filter keep t
let rec fold f acc = function [] -> acc | h :: t -> fold f (f acc h) t
let rec range (a : int) b = if a > b then [] else a :: range (a + 1) b

let round k =
  range 1 1000
  |> filter (fun x -> (x + k) mod 3 <> 0)
  |> map (fun x -> (x, x + k))
  |> fold (fun sum (a, b) -> (sum + (a * b)) mod 1000003) 0

let () = print_int (fold (fun sum k -> (sum + round k) mod 1000003) 0 (range 1 8000))
