let symbol (c : int) s ok no = match s with h :: t when h = c -> ok t no | _ -> no ()
let both a b s ok no = a s (fun rest back -> b rest ok back) no
let either a b s ok no = a s ok (fun () -> b s ok no)
let rec many a s ok no = a s (fun rest back -> many a rest ok back) (fun () -> ok s no)
let rec ones n = if n = 0 then [] else 1 :: ones (n - 1)
let count = ref 0
let () = print_int (many (either (symbol 1) (both (symbol 1) (symbol 1))) (ones 30) (fun _ back -> incr count; back ()) (fun () -> !count))
