let rec ways amount coins k =
  if amount = 0 then k 1
  else match coins with
    | coin :: rest when amount > 0 ->
      ways (amount - coin) coins (fun a -> ways amount rest (fun b -> k (a + b)))
    | _ -> k 0
let () = print_int (ways 650 [50; 25; 10; 5; 1] (fun n -> n))
