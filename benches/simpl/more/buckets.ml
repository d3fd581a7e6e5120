let rec make n = if n = 0 then [] else ref [] :: make (n - 1)
let rec sum = function [] -> 0 | h :: t -> h + sum t

let () =
  let buckets = make 20000 and total = ref 0 in
  for round = 0 to 299 do
    List.iter
      (fun bucket ->
        if round mod 8 = 7 then (total := (!total + sum !bucket) mod 1000003; bucket := [])
        else bucket := round :: (!total mod 10) :: !bucket)
      buckets
  done;
  print_int !total
