let rec each f = function [] -> [] | x :: l -> f x @ each f l
let give v input = [v, input]
let bind p f input = each (fun (v, rest) -> f v rest) (p input)
let either p q input = match p input with [] -> q input | r -> r
let such test = function x :: rest when test x -> [x, rest] | _ -> []
let item = either (bind (such (fun n -> n mod 3 = 0)) (fun n -> give (n / 3))) (such (fun n -> n > 0))
let rec sum total = either (bind item (fun n -> sum (total + n))) (give total)
let input = List.init 500 succ
let rec repeat n total = if n = 0 then total else repeat (n - 1) (fst (List.hd (sum total input)))
let () = print_int (repeat 3000 0)
