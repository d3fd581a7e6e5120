let queue () =
  let front = ref [] and back = ref [] in
  ( (fun x -> back := x :: !back),
    fun () ->
      (match !front with [] -> front := List.rev !back; back := [] | _ -> ());
      match !front with x :: rest -> front := rest; x | [] -> failwith "empty" )

let generator seed =
  let state = ref seed in
  fun () -> state := ((!state * 75) + 74) mod 65537; !state

let rec church n = if n = 0 then fun _ x -> x else let m = church (n - 1) in fun f x -> f (m f x)
let times a b f = a (b f)
let push, pop = queue ()
let next = generator 1
let round sum = push (next ()); push (next ()); (sum + (pop () * pop ())) mod 1000003
let () = print_int (times (church 2000) (church 1500) round 0)
