let give x succeed fail = succeed x fail
let never succeed fail = fail ()
let bind m f succeed fail = m (fun x retry -> f x succeed retry) fail
let rec range low high succeed fail =
  if low > high then fail () else succeed low (fun () -> range (low + 1) high succeed fail)
let triples = bind (range 1 330) (fun a -> bind (range a 330) (fun b -> bind (range b 330) (fun c ->
  if a * a + b * b = c * c then give (a + b + c) else never)))
let () = print_int (triples (fun sum retry -> sum + retry ()) (fun () -> 0))
