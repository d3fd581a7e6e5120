let () =
  let seed = ref 2024 and hits = ref 0 and thrown = ref 0 in
  let x = ref 0 and y = ref 0 in
  while !thrown < 15000000 do
    seed := !seed * 48271 mod 2147483647;
    x := !seed mod 10000;
    seed := !seed * 48271 mod 2147483647;
    y := !seed mod 10000;
    if !x * !x + !y * !y < 100000000 then incr hits;
    incr thrown
  done;
  Printf.printf "%d\n" (4000000 * !hits / !thrown)
