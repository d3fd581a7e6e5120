let rec member x = function [] -> false | h :: t -> h = x || member x t
let rec length = function [] -> 0 | _ :: t -> 1 + length t

let rec walk n ((x, y) as at) seen =
  if n = 0 then seen
  else walk (n - 1) (((x * 7) + n) mod 61, (y + x + (n / 3)) mod 59) (if member at seen then seen else at :: seen)

let () = print_int (length (walk 12000 (0, 0) []))
