let return x s = (x, s)
let bind m f s = let x, s = m s in f x s
let get s = (s, s)
let put s _ = ((), s)
let tick = bind get (fun n -> bind (put (((n * 3) + 1) mod 1000003)) (fun () -> return n))

let rec tree depth =
  if depth = 0 then tick
  else bind (tree (depth - 1)) (fun a -> bind (tree (depth - 1)) (fun b -> return ((a + b) mod 1000003)))

let () = print_int (fst (tree 22 1))
