(* The searches behind `path` and `price`. They are not trusted: Potentials.v and Labels.v test the results. *)

open Hints

let most_labels = 1 lsl 22

(* Bellman and Ford. A node without a walk gets more than all arcs cost together. *)
let distances_to edges target =
  let last = List.fold_left (fun last ((u, _), v) -> Z.max last (Z.max u v)) target edges in
  let far = List.fold_left (fun sum ((_, cost), _) -> Z.add sum cost) Z.one edges in
  let nodes = Z.to_int last + 1 in
  let entering = Array.make nodes [] and distance = Array.make nodes far and queue = Queue.create () in
  List.iter (fun ((u, cost), v) -> entering.(Z.to_int v) <- (Z.to_int u, cost) :: entering.(Z.to_int v)) edges;
  let offer v d =
    if Z.lt d distance.(v) then (
      distance.(v) <- d;
      Queue.add v queue)
  in
  offer (Z.to_int target) Z.zero;
  while not (Queue.is_empty queue) do
    let v = Queue.pop queue in
    List.iter (fun (u, cost) -> offer u (Z.add cost distance.(v))) entering.(v)
  done;
  List.init nodes (fun v -> (Z.of_int v, distance.(v)))

(* Labels by the least that they can come to in each resource, and then by age. *)
module Agenda = Map.Make (struct
  type t = Z.t list * int

  let compare (x, i) (y, j) = match List.compare Z.compare x y with 0 -> Int.compare i j | order -> order
end)

(* A* over labels. When the first one arrives, all that could come to less have been expanded. *)
let shortfall search cost bounds =
  let resources = cost :: bounds and settled = Hashtbl.create 16 and offered = ref 0 in
  let at (l : label) = (2 * Z.to_int l.place) + Bool.to_int l.passed in
  let dominated l = List.exists (fun k -> Labels.dominates k l) (Hashtbl.find_all settled (at l)) in
  let offer agenda (l : label) =
    let least = List.map2 (fun r x -> Z.add x (r.ahead l.place)) resources l.spent in
    if List.exists2 (fun r x -> Z.gt x r.budget) resources least || dominated l then agenda
    else (
      incr offered;
      Agenda.add (least, !offered) l agenda)
  in
  let rec expand agenda expanded =
    match Agenda.min_binding_opt agenda with
    | _ when !offered > most_labels -> (Z.minus_one, [])
    | None -> (cost.budget, List.rev_map snd expanded)
    | Some (((least, _) as key), l) ->
        let least = List.hd least and agenda = Agenda.remove key agenda in
        if Labels.arrived search l then
          (Z.pred least, List.filter_map (fun (x, k) -> if Z.lt x least then Some k else None) expanded)
        else if dominated l then expand agenda expanded
        else
          let follow agenda a =
            if Counting.among a l.taken then agenda else offer agenda (Labels.extend search resources l a)
          in
          Hashtbl.add settled (at l) l;
          expand (List.fold_left follow agenda (search.exits l.place)) ((least, l) :: expanded)
  in
  expand (offer Agenda.empty (Labels.first_label search resources)) []

let oracle = { distances_to; shortfall }
