(* Works out how traffic splits in one state, for Forwarding.v to test. Not trusted. *)

open Spec

let survey i weight state =
  let paths = Surveyor.survey i weight state in
  let nodes = Z.to_int i.node_count and matrices = Z.to_int i.matrix_count in
  let reaches v t = Z.lt (paths.distance v t) (Z.of_int Surveyor.unreachable) in
  let leaving = Guide.arcs_by_node i state i.from i.coq_to and is_lan v = i.lan (Z.of_int v) in
  (* Each node's next hops, and the nodes with the nearest first. A LAN follows the routers behind it. *)
  let towards t =
    let t = Z.of_int t in
    let distance = Array.init nodes (fun v -> paths.distance (Z.of_int v) t) in
    let is_next v (a, u) = reaches (Z.of_int u) t && Z.equal distance.(v) (Z.add (weight a) distance.(u)) in
    let rank v = (Z.to_int distance.(v), is_lan v) in
    ( Array.mapi (fun v -> List.filter (is_next v)) leaving,
      List.sort (fun u v -> compare (rank u) (rank v)) (List.init nodes Fun.id) )
  in
  let trees = Array.init nodes towards in
  let dearest cost =
    let to_one (next, order) =
      let most = Array.make nodes Z.zero in
      let over sum (a, u) = Z.max sum (Z.add (cost a) most.(u)) in
      List.iter (fun v -> most.(v) <- List.fold_left over Z.zero next.(v)) order;
      most
    in
    let most = Array.map to_one trees in
    fun v t -> most.(Z.to_int t).(Z.to_int v)
  in
  (* By matrix, target and node: first what it sends, and then one share of all that it passes on. *)
  let divided m =
    let amounts = Array.make_matrix nodes nodes Q.zero in
    let add t v amount = amounts.(t).(v) <- Q.add amounts.(t).(v) amount in
    let send d =
      if paths.least_delay d.source d.target <> None then
        add (Z.to_int d.target) (Z.to_int d.source) (Q.of_bigint (d.volume (Z.of_int m)))
    in
    let pass_on t next v =
      let shares (a, u) = Z.to_int (state.members a) * if is_lan u then List.length next.(u) else 1 in
      let ways = List.fold_left (fun sum way -> sum + shares way) 0 next.(v) in
      let each = if ways = 0 then Q.zero else Q.div amounts.(t).(v) (Q.of_int ways) in
      amounts.(t).(v) <- each;
      List.iter (fun way -> add t (snd way) (Q.mul each (Q.of_int (shares way)))) next.(v)
    in
    List.iter send i.demands;
    Array.iteri (fun t (next, order) -> List.iter (pass_on t next) (List.rev order)) trees;
    amounts
  in
  let amounts = Array.init matrices divided in
  let common = Array.fold_left (fun common amount -> Z.lcm common (Q.den amount)) in
  let denominator = Array.fold_left (Array.fold_left common) Z.one amounts in
  let handed m v t =
    let amount = amounts.(Z.to_int m).(Z.to_int t).(Z.to_int v) in
    Z.mul (Q.num amount) (Z.div denominator (Q.den amount))
  in
  { Forwarding.paths; reaches; dearest; denominator; handed }
