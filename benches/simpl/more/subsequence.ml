let rec noise n seed = if n = 0 then [] else seed mod 7 :: noise (n - 1) ((seed * 1103 + 12345) mod 65521)
let max (a : int) b = if a < b then b else a
let rec next (x : int) ys row diagonal left = match ys, row with
  | y :: ys, up :: row ->
    let here = if x = y then diagonal + 1 else max left up in
    here :: next x ys row up here
  | _ -> []
let ys = noise 3000 2
let last = List.fold_left (fun row x -> next x ys row 0 0) (List.map (fun _ -> 0) ys) (noise 3000 1)
let () = print_int (List.fold_left max 0 last)
