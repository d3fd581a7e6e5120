let empty _ = None
let insert (key : int) value dict = fun k -> if k = key then Some value else dict k
let find dict key = match dict key with None -> 0 | Some value -> value
let multiples n = fun x -> x mod n = 0
let union a b = fun x -> a x || b x
let stop = union (multiples 7) (union (multiples 11) (fun x -> x < 10))
let rec read n seed dict =
  if n = 0 then dict
  else
    let word = seed mod 400 in
    read (n - 1) (seed * 75 mod 65537) (if stop word then dict else insert word (find dict word + 1) dict)
let rec score dict word = if word < 0 then 0 else word * find dict word + score dict (word - 1)
let rec texts k = if k = 0 then 0 else score (read 4000 k empty) 399 + texts (k - 1)
let () = Printf.printf "%d\n" (texts 40)
