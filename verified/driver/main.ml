(* Runs the proved checker on the output of `uspr numbers` and a certificate, and words its verdict. *)

open Printf

let stop code format = ksprintf (fun message -> fprintf (if code < 2 then stdout else stderr) "%s\n" message; exit code) format
let reject line why = stop 1 "Certificate rejected: line %d: %s" line why

let problem path =
  try Problem.read (open_in_bin path) with
  | Words.Unexpected why -> stop 2 "error: the problem cannot be read: %s" why
  | Problem.Not_covered name -> stop 1 "Refused: the proof in Coq does not cover %s" name

(* Says what [check_sound] or [check_split_sound] gives, from the values that the checker was given. *)
let accept ~split ({ claimed; offered; _ } : Checker.certificate) =
  let congestion = Option.map (fun (s : Spec.solution) -> Words.ratio_text s.stated) offered in
  let bound = match claimed with Spec.Bound bound -> Some (Words.ratio_text bound) | Spec.Infeasible -> None in
  printf "Certificate accepted%s\n" (if bound <> None && bound = congestion then ": its weights are optimal" else "");
  Option.iter (printf "  Weights      valid, with congestion %s%s\n" (if split then "at most " else "")) congestion;
  match bound with
  | Some bound -> printf "  Lower bound  no valid weights do better than %s\n" bound
  | None -> printf "  Infeasible   no weights are valid\n"

let solution_fault = function
  | Solution.WeightsBreakLimits -> "its weights are out of range, are not symmetric, or change what they must not"
  | PathsNotValid -> "its weights give a demand a tie, no path, or a path that it may not take"
  | AboveMaxIntact -> "its weights load the intact network above --max-intact"
  | WrongCongestion -> "its weights do not have the stated congestion"

let check (problem : Problem.t) (lines : Words.lines) =
  let read = Certificate.read problem lines in
  let helpers =
    { Checker.for_solution = Surveyor.survey problem.instance; for_reductions = Guide.guide; for_steps = Oracle.oracle }
  in
  let check =
    if problem.split then SplitChecker.check_split helpers (Splitter.survey problem.instance) else Checker.check helpers
  in
  match check problem.instance read.content with
  | Accepted ->
      Words.finish lines;
      accept ~split:problem.split read.content
  | Rejected IllFormed -> stop 2 "error: the problem is not well formed"
  | Rejected (BadSolution why) -> reject read.solution_line (solution_fault why)
  | Rejected NoSuchFailure -> reject read.failure_line "these arcs are not those of a failure to survive"
  | Rejected (BadReduction (k, why)) ->
      reject (Option.value (List.nth_opt read.reduction_lines (Z.to_int k)) ~default:lines.number) (Guide.explain why)
  | Rejected (BadStatement Misplaced) when problem.split ->
      reject lines.number "where ties are split, a step is `path` or `price`, without literals"
  | Rejected (BadStatement why) -> reject lines.number (Option.value !(read.syntax_error) ~default:(Statements.explain why))
  | Rejected NotClosed -> reject lines.number "the proof has reached no contradiction"
  | Rejected (ClaimTooStrong shown) ->
      reject lines.number (sprintf "the proof shows only the bound %s, which is less than the claim" (Words.ratio_text shown))
  | Rejected Endless -> reject lines.number "it has 2^64 statements"

let () =
  (* Most of what a step allocates dies with its lemma. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 200 };
  try
    match Sys.argv with
    | [| _; numbers; "--show" |] -> Problem.show (problem numbers)
    | [| _; numbers; certificate |] -> (
        let lines = Words.lines (open_in_bin certificate) in
        try check (problem numbers) lines with Words.Unexpected why -> reject lines.number why)
    | _ -> stop 2 "usage: checker NUMBERS CERTIFICATE|--show"
  with
  | Sys_error why -> stop 2 "error: cannot read %s" why
  | Stack_overflow | Out_of_memory -> stop 3 "error: out of stack or memory, which says nothing about the proof"
