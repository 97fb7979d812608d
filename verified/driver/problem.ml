(* Trusted: reads the output of `uspr numbers` into the specification's instance, and shows that. *)

open Words

exception Not_covered of string

type t = {
  instance : Spec.instance;
  split : bool;  (* whether SplitSpec.v says what is valid *)
  flags : string list;
  node_names : string array;
  link_names : string array;
  hits : (Z.t list * (Z.t * Z.t) list) list;  (* by failure, as [hit] reads it *)
}

(* The specification's functions are total, and nothing rests on their values out of range. *)
let lookup default values =
  let count = Z.of_int (Array.length values) in
  fun k -> if Z.lt k count then values.(Z.to_int k) else default

let optional = function "-" -> None | word -> Some (natural word)

let decimal word =
  match String.split_on_char '.' word with
  | [ whole ] when digits whole -> fraction (integer whole) Z.one
  | [ whole; part ] when digits (whole ^ part) ->
      fraction (integer (whole ^ part)) (Z.pow (Z.of_int 10) (String.length part))
  | _ -> expected "a decimal" [ word ]

let rec couples = function
  | [] -> []
  | key :: value :: rest -> (natural key, natural value) :: couples rest
  | rest -> expected "two numbers" rest

let by_key couples default key =
  match List.find_opt (fun (k, _) -> Z.equal k key) couples with Some (_, value) -> value | None -> default key

(* The arcs that a failure takes down, and those of bundles with the members that remain. *)
let hit words =
  let rec read down = function
    | [] -> (List.rev down, [])
    | "members" :: rest -> (List.rev down, couples rest)
    | arc :: rest -> read (natural arc :: down) rest
  in
  read [] words

let keywords =
  split
    "flag node arc delay-rounding matrices demand pin bundle failure current keep max-weight max-path-weight \
     max-changes max-intact failure-stretch symmetric split"

(* By keyword, the arguments and the name of each line, in order. *)
let sections lines =
  if advance lines <> [ "uspr-numbers"; "1" ] then expected "`uspr-numbers 1`" lines.words;
  let found = List.map (fun keyword -> (keyword, Queue.create ())) keywords in
  while advance lines <> [ "end" ] do
    let content, name =
      match String.index_opt lines.text '#' with
      | Some i when List.hd lines.words <> "flag" -> (split (String.sub lines.text 0 i), after i lines.text)
      | _ -> (lines.words, "")
    in
    (* Routers and LANs are numbered together. *)
    let content = if content = [ "lan" ] then [ "node"; "lan" ] else content in
    match (List.hd content, List.assoc_opt (List.hd content) found) with
    | _, Some section -> Queue.add (List.tl content, String.trim name) section
    | other, None -> raise (Not_covered ("`" ^ shown other ^ "`"))
  done;
  finish lines;
  fun keyword -> Array.of_seq (Queue.to_seq (List.assoc keyword found))

let read input =
  let section = sections (lines input) in
  let all keyword = Array.map fst (section keyword) in
  let numbers keyword = Array.of_list (map natural (List.concat (Array.to_list (all keyword)))) in
  let setting keyword parse =
    match all keyword with [||] -> None | [| [ word ] |] -> Some (parse word) | _ -> fail "expected one `%s`" keyword
  in
  let required keyword = match setting keyword natural with Some x -> x | None -> fail "`%s` is missing" keyword in
  let arcs = Array.map Array.of_list (all "arc") in
  if Array.exists (fun arc -> Array.length arc <> 5) arcs then fail "an arc needs five numbers";
  let column i default parse = lookup default (Array.map (fun arc -> parse arc.(i)) arcs) in
  let below count word =
    if Z.geq (natural word) (Z.of_int count) then fail "%s is not of this network" word;
    natural word
  in
  let some_arcs = map (below (Array.length arcs)) in
  let demands = all "demand" in
  let pins = Array.make (Array.length demands) [] in
  let pin = function
    | [] -> expected "a demand" []
    | demand :: path ->
        let k = Z.to_int (below (Array.length demands) demand) in
        pins.(k) <- some_arcs path :: pins.(k)
  in
  Array.iter pin (all "pin");
  let demand k = function
    | source :: target :: delay :: hops :: volumes ->
        { Spec.source = natural source; target = natural target;
          volume = by_key (couples volumes) (fun _ -> Z.zero);
          max_delay = optional delay; max_hops = optional hops; pinned = pins.(k) }
    | words -> expected "a demand" words
  in
  let capacity = column 2 Z.zero natural in
  let bundles = List.concat_map couples (Array.to_list (all "bundle")) in
  let members = by_key bundles (fun _ -> Z.one) in
  let reduced (arc, left) =
    let share = Q.make (Z.mul (capacity arc) left) (members arc) in
    if not (Z.equal share.den Z.one) then fail "the members of arc %s are not equal" (Z.to_string arc);
    (arc, share.num)
  in
  let failure (down, left) = { Spec.down; capacity = by_key (map reduced left) capacity; members = by_key left members } in
  let hits = map hit (Array.to_list (all "failure")) in
  let instance =
    { Spec.node_count = Z.of_int (Array.length (section "node"));
      arc_count = Z.of_int (Array.length arcs);
      matrix_count = required "matrices";
      from = column 0 Z.zero natural;
      coq_to = column 1 Z.zero natural;
      lan = lookup false (Array.map (( = ) [ "lan" ]) (all "node"));
      intact_capacity = capacity;
      intact_members = members;
      delay = column 3 Z.zero natural;
      reverse = column 4 None optional;
      demands = Array.to_list (Array.mapi demand demands);
      symmetric = all "symmetric" <> [||];
      failures = map failure hits;
      max_intact = setting "max-intact" ratio;
      failure_stretch = setting "failure-stretch" decimal;
      delay_rounding = required "delay-rounding";
      max_weight = required "max-weight";
      max_path_weight = setting "max-path-weight" natural;
      current = lookup Z.zero (numbers "current");
      max_changes = setting "max-changes" natural;
      keep = Array.to_list (numbers "keep") }
  in
  let names keyword = Array.map snd (section keyword) in
  let flags = Array.to_list (Array.map (String.concat " ") (all "flag")) in
  { instance; split = all "split" <> [||]; flags; node_names = names "node"; link_names = names "arc"; hits }

(* Prints every field of the instance that the theorem speaks of. *)
let show { instance = i; split; node_names; link_names; _ } =
  let open Printf in
  let open Spec in
  let text = Z.to_string in
  let listed numbers = String.concat " " (map text numbers) in
  let node v = sprintf "%s%s %s" (if i.lan v then "LAN " else "") (text v) (lookup "" node_names v) in
  let detail name = Option.iter (fun value -> printf ", %s %s" name (text value)) in
  let line name to_text = Option.iter (fun value -> printf "%s: %s\n" name (to_text value)) in
  let arcs = Instance.ids i.arc_count and matrices = Instance.ids i.matrix_count in
  printf "Nodes: %s\nMatrices: %s\n" (text i.node_count) (text i.matrix_count);
  arcs |> List.iter (fun a ->
      printf "Arc %s %s: from %s to %s, capacity %s, delay %s" (text a) (lookup "" link_names a)
        (node (i.from a)) (node (i.coq_to a)) (text (i.intact_capacity a)) (text (i.delay a));
      detail "reverse" (i.reverse a);
      if Z.gt (i.intact_members a) Z.one then detail "members" (Some (i.intact_members a));
      if i.max_changes <> None || i.keep <> [] then detail "current weight" (Some (i.current a));
      printf "\n");
  i.demands |> List.iter (fun d ->
      printf "Demand: from %s to %s, volume %s" (node d.source) (node d.target) (listed (map d.volume matrices));
      detail "delay at most" d.max_delay;
      detail "hops at most" d.max_hops;
      List.iter (fun path -> printf ", pinned to arcs %s" (listed path)) d.pinned;
      printf "\n");
  i.failures |> List.iter (fun state ->
      printf "Failure: arcs down %s" (if state.down = [] then "none" else listed state.down);
      arcs |> List.iter (fun a ->
          if not (Z.equal (state.capacity a) (i.intact_capacity a)) then
            printf ", arc %s has capacity %s" (text a) (text (state.capacity a));
          if not (Z.equal (state.members a) (i.intact_members a)) then
            printf ", arc %s has members %s" (text a) (text (state.members a)));
      printf "\n");
  printf "Weights: 1 to %s%s\n" (text i.max_weight) (if i.symmetric then ", symmetric" else "");
  if split then printf "Ties: split equally over next hops\n";
  if List.exists i.lan (Instance.ids i.node_count) then printf "Out of a LAN: weight 0, and no hop\n";
  line "Weight of a path, at most" text i.max_path_weight;
  line "Changed weights, at most" text i.max_changes;
  line "Arcs that keep their weight" listed (if i.keep = [] then None else Some i.keep);
  line "Intact congestion, at most" ratio_text i.max_intact;
  let stretch factor = sprintf "%s * (least + %s)" (ratio_text factor) (text i.delay_rounding) in
  line "Delay in a failure, at most" stretch i.failure_stretch
