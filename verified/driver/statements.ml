(* Reads the statements of a proof. It is not trusted: a misreading is another proof to check. *)

open Syntax
open Words

let element word =
  match if word = "" then ' ' else word.[0] with
  | 'a' -> Arc (natural (after 0 word))
  | 'n' -> Node (natural (after 0 word))
  | _ -> expected "an element" [ word ]

let literal word =
  let holds = word.[0] <> '-' in
  match String.split_on_char '.' (if holds then word else after 0 word) with
  | [ s; t; e ] -> Literal (holds, natural s, natural t, element e)
  | _ -> expected "a literal" [ word ]

let literal_text (Literal (holds, s, t, e)) =
  let kind, number = match e with Arc a -> ('a', a) | Node v -> ('n', v) in
  Printf.sprintf "%s%s.%s.%c%s" (if holds then "" else "-") (Z.to_string s) (Z.to_string t) kind (Z.to_string number)

(* Reads items with [one], which returns an item and the words after it, until no word is left. *)
let repeated one words =
  let rec from items = function
    | [] -> List.rev items
    | words ->
        let item, rest = one words in
        from (item :: items) rest
  in
  from [] words

let price = function
  | m :: a :: p :: rest -> (((natural m, natural a), natural p), rest)
  | words -> expected "a matrix, an arc and a price" words

let row = function
  | "l" :: m :: a :: y :: rest -> ((LoadRow (natural m, natural a), integer y), rest)
  | "f" :: s :: t :: v :: y :: rest -> ((FlowRow (natural s, natural t, natural v), integer y), rest)
  | "d" :: s :: t :: y :: rest -> ((DelayRow (natural s, natural t), integer y), rest)
  | "h" :: s :: t :: y :: rest -> ((HopRow (natural s, natural t), integer y), rest)
  | "c" :: id :: y :: rest -> ((ClauseRow (natural id), integer y), rest)
  | words -> expected "a row: l, f, d, h or c" words

let rec walk stop arcs = function
  | word :: rest when word = stop && arcs <> [] -> (List.rev arcs, rest)
  | word :: rest -> walk stop (natural word :: arcs) rest
  | [] -> expected "an arc" []

let detour = function
  | y :: s :: t :: rest ->
      let shorter, rest = walk "/" [] rest in
      let longer, rest = walk ";" [] rest in
      (Detour (integer y, natural s, natural t, shorter, longer), rest)
  | words -> expected "a comparison" words

let rule = function
  | [ "clause"; id ] -> Clause (natural id)
  | [ "degree"; s; t; v ] -> Degree (natural s, natural t, natural v)
  | [ "subpath"; s; v; t; e ] -> Subpath (natural s, natural v, natural t, element e)
  | [ "mirror"; s; t; e ] -> Mirror (natural s, natural t, element e)
  | [ "load"; m; a ] -> Load (natural m, natural a)
  | [ "path"; s; t ] -> Path (natural s, natural t)
  | "price" :: prices -> Price (repeated price prices)
  | "lp" :: rows -> Lp (repeated row rows)
  | "detour" :: (_ :: _ as detours) -> Detours (repeated detour detours)
  | words -> expected "a step with its arguments" words

(* A step may close its lemma before it reaches a literal, so a malformed one is refused only then. *)
let conclusion word = try literal word with Unexpected _ -> Literal (true, Z.zero, Z.zero, Node Z.zero)

let statement lines =
  match lines.words with
  | [ "cutoff"; value ] -> Cutoff (ratio value)
  | "lemma" :: id :: clause -> OpenLemma (natural id, map literal clause)
  | [ "qed" ] -> CloseLemma
  | "forget" :: ids -> Forget (map natural ids)
  | words -> (
      match String.index_opt lines.text ':' with
      | None -> Step (rule words, [])
      | Some i -> (
          match split (after i lines.text) with
          | [] -> fail "no literal follows the colon"
          | literals -> Step (rule (split (String.sub lines.text 0 i)), map conclusion literals)))

(* What stands for a line that does not parse. A closed lemma skips only steps; a cutoff of 0 passes
   only in a closed proof, which skips everything. *)
let unreadable lines =
  match lines.words with
  | ("cutoff" | "lemma" | "qed" | "forget") :: _ -> Cutoff (fraction Z.zero Z.one)
  | _ -> Unreadable

let reduction = function
  | [ "drop"; a; b ] -> Reduce.Drop (natural a, natural b)
  | [ "fold"; v ] -> Reduce.Fold (natural v)
  | "part" :: m :: nodes -> Reduce.Part (natural m, map natural nodes)
  | words -> expected "a reduction with its arguments" words

let explain = function
  | Malformed -> "the line is malformed"
  | Misplaced -> "the statement may not stand here"
  | BadProblem -> "the reduced problem has a negative number or a loop"
  | BadArgument -> "an argument names nothing, or breaks a condition of the rule"
  | BadLiteral (Literal (_, s, t, _)) when Z.equal s t -> "a literal is malformed, or has one node at both ends"
  | BadLiteral l -> literal_text l ^ " is no literal of this problem"
  | BadCutoff -> "a cutoff must be above 0 and must not rise"
  | IdInUse id -> "the id " ^ Z.to_string id ^ " is in use"
  | UnknownClause id -> "there is no clause " ^ Z.to_string id
  | NoContradiction -> "the step finds no contradiction"
  | NotImplied l -> "the step does not imply " ^ literal_text l
  | LemmaNotClosed -> "the lemma that ends here has reached no contradiction"
