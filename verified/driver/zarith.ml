(* For the directives of Extract.v, in whose output [Z] is Coq's module. *)

let is_odd = Z.is_odd
let half n = Z.shift_right n 1
