(* The searches behind `failure` and `part`. They are not trusted: Carried.guide says what each
   should return, and the proved code tests it. *)

open Spec

module Pending = Set.Make (struct
  type t = Z.t * int

  let compare (a, u) (b, v) = match Z.compare a b with 0 -> compare u v | order -> order
end)

let node_count network = Z.to_int network.node_count

(* By node, the arcs that remain and have it at their [near] end, each with its [far] end. *)
let arcs_by_node network state near far =
  let is_down = Array.make (Z.to_int network.arc_count) false in
  List.iter (fun arc -> is_down.(Z.to_int arc) <- true) state.down;
  let ways = Array.make (node_count network) [] in
  let add number is_down =
    let arc = Z.of_int number in
    let node = Z.to_int (near arc) in
    if not is_down then ways.(node) <- (arc, Z.to_int (far arc)) :: ways.(node)
  in
  Array.iteri add is_down;
  ways

(* Dijkstra's search for least labels. By node, its label and the arc and node that it came by. *)
let search ways start first extend =
  let best = Array.make (Array.length ways) None in
  let rec settle queue =
    match Pending.min_elt_opt queue with
    | None -> best
    | Some ((label, node) as entry) ->
      let offer queue (arc, next) =
        match (extend node label arc, best.(next)) with
        | None, _ -> queue
        | Some found, Some (known, _) when Z.leq known found -> queue
        | Some found, _ ->
          best.(next) <- Some (found, Some (arc, node));
          Pending.add (found, next) queue
      in
      settle (List.fold_left offer (Pending.remove entry queue) ways.(node))
  in
  best.(start) <- Some (first, None);
  settle (Pending.singleton (first, start))

let once_by_node network f =
  let results = Array.init (node_count network) (fun node -> lazy (f node)) in
  fun node -> Lazy.force results.(Z.to_int node)

let quickest network state =
  let entering = arcs_by_node network state network.coq_to network.from in
  let extend _ delay arc =
    if Z.sign (state.capacity arc) > 0 then Some (Z.add delay (network.delay arc)) else None
  in
  let tree = once_by_node network (fun target -> search entering target Z.zero extend) in
  fun source target ->
    let best = tree target in
    let rec follow node =
      match best.(node) with Some (_, Some (arc, next)) -> arc :: follow next | _ -> []
    in
    Option.map (fun _ -> follow (Z.to_int source)) best.(Z.to_int source)

(* A label is a width, negated. *)
let widest network state inside =
  let leaving = arcs_by_node network state network.from network.coq_to in
  let wider width (arc, _) = Z.max width (state.capacity arc) in
  let from_source source =
    let extend node label arc =
      if node <> source && inside (Z.of_int node) then None
      else Some (Z.max label (Z.neg (state.capacity arc)))
    in
    search leaving source (Z.neg (List.fold_left wider Z.zero leaving.(source))) extend
  in
  let tree = once_by_node network from_source in
  fun source target -> Option.map (fun (label, _) -> Z.neg label) (tree source).(Z.to_int target)

(* A region has the number of its least node. *)
let regions network state inside =
  let leaving = arcs_by_node network state network.from network.coq_to in
  let entering = arcs_by_node network state network.coq_to network.from in
  let region = Array.make (node_count network) None in
  let rec spread number node =
    if region.(node) = None && not (inside (Z.of_int node)) then begin
      region.(node) <- Some number;
      List.iter (fun (_, next) -> spread number next) (leaving.(node) @ entering.(node))
    end
  in
  Array.iteri (fun node _ -> spread (Z.of_int node) node) region;
  fun node -> Option.value region.(Z.to_int node) ~default:node

let guide = { Carried.quickest; widest; regions }

let explain : Carried.objection -> string = function
  | Pinned -> "pinned paths allow no reduction"
  | NoSuchArc -> "the arc does not exist, or was removed"
  | NoSuchNode -> "the node does not exist"
  | NoSuchMatrix -> "the matrix does not exist"
  | NotParallel -> "the arcs are not parallel"
  | WorseArcStays -> "the arc that stays is worse"
  | OneReverse -> "only one of the arcs has a reverse"
  | NotALeaf -> "the node is not a leaf"
  | LeafWithoutCapacity -> "a demand of the leaf has no arc with capacity"
  | BoundBelowZero -> "a bound would go below 0"
  | NotAscending -> "a part needs two or more ascending nodes"
  | PartNotLast -> "a part must be the last reduction"
  | NeedsUniquePaths -> "the reduction needs unique paths, and ties are split"
  | BadGuide -> "the search for the arcs and regions of the part gave a wrong answer"
