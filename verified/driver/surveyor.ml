(* Finds the shortest paths and the least delays of one state, for Survey.v to test. Not trusted. *)

module Queue = Set.Make (struct
  type t = int * int

  let compare (a, v) (b, u) = if a <> b then Int.compare a b else Int.compare v u
end)

(* Delays sum to less than 2^60, and weights are below 2^32. *)
let unreachable = 1 lsl 61

(* By Dijkstra's algorithm, each node's distance to [target] and its first arc: -1 if it has none
   or several. *)
let tree entering length target =
  let distance = Array.make (Array.length entering) unreachable in
  let first = Array.make (Array.length entering) (-1) in
  let rec settle queue =
    match Queue.min_elt_opt queue with
    | None -> ()
    | Some ((reached, v) as least) ->
        let relax queue (a, u) =
          let through = reached + length.(a) in
          if through = distance.(u) then first.(u) <- -1;
          if through >= distance.(u) then queue
          else (
            distance.(u) <- through;
            first.(u) <- a;
            Queue.add (through, u) queue)
        in
        settle (List.fold_left relax (Queue.remove least queue) (if reached = distance.(v) then entering.(v) else []))
  in
  distance.(target) <- 0;
  settle (Queue.singleton (0, target));
  (distance, first)

let survey (i : Spec.instance) weight (state : Spec.state) =
  let nodes = Z.to_int i.node_count in
  let by_arc f = Array.init (Z.to_int i.arc_count) (fun a -> Z.to_int (f (Z.of_int a))) in
  let from = by_arc i.from and into = by_arc i.coq_to and capacity = by_arc state.capacity in
  let up = Array.map (fun _ -> true) from in
  List.iter (fun a -> up.(Z.to_int a) <- false) state.down;
  let trees usable length =
    let entering = Array.make nodes [] in
    Array.iteri (fun a v -> if up.(a) && usable a then entering.(v) <- (a, from.(a)) :: entering.(v)) into;
    Array.init nodes (tree entering (by_arc length))
  in
  let paths = trees (fun _ -> true) weight and delays = trees (fun a -> capacity.(a) > 0) i.delay in
  let at part trees v t = (part trees.(Z.to_int t)).(Z.to_int v) in
  let least_delay v t = match at fst delays v t with d when d = unreachable -> None | d -> Some (Z.of_int d) in
  let rec follow first v = if first.(v) < 0 then [] else Z.of_int first.(v) :: follow first into.(first.(v)) in
  { Survey.distance = (fun v t -> Z.of_int (at fst paths v t));
    next_arc = (fun v t -> match at snd paths v t with -1 -> None | a -> Some (Z.of_int a));
    least_delay;
    route = (fun s t -> if least_delay s t = None then [] else follow (snd paths.(Z.to_int t)) (Z.to_int s)) }
