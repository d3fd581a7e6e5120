let update map (key : int) value k = if k = key then value else map k
let rec fill n map = if n = 0 then map else fill (n - 1) (update map (n mod 97) (map (n mod 89) + n))
let rec rounds n = if n = 0 then 0 else fill (200 + n mod 7) (fun _ -> n) 50 mod 1000 + rounds (n - 1)
let () = print_int (rounds 3000)
