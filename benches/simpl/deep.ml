let rec upto n = if n = 0 then [] else n :: upto (n - 1)
let rec sum = function [] -> 0 | h :: t -> (h + sum t) mod 1000003
let rec repeat k acc = if k = 0 then acc else repeat (k - 1) ((acc + sum (upto (2000000 + k))) mod 1000003)
let () = print_int (repeat 5 0)
