(* Reads a certificate for the proved checker. Only [claim] and [solution] are trusted. *)

open Words

let claim = function
  | [ "claim"; "bound"; bound ] -> Spec.Bound (ratio bound)
  | [ "claim"; "infeasible" ] -> Spec.Infeasible
  | words -> expected "a claim" words

let solution ({ instance; _ } : Problem.t) = function
  | stated :: weights when List.length weights = Z.to_int instance.arc_count ->
      { Spec.stated = ratio stated; weights = Problem.lookup Z.zero (Array.of_list (map natural weights)) }
  | _ -> fail "expected a congestion, and a weight for each arc"

(* The flags in order, without the names of files, which differ from one machine to the next. *)
let comparable flags =
  let without_file flag =
    match split (String.map (function '=' -> ' ' | c -> c) flag) with
    | [ "--survive"; ("links" | "nodes") ] -> flag
    | (("--demands" | "--fixed" | "--current" | "--keep" | "--survive") as name) :: _ :: _ -> name
    | _ -> flag
  in
  List.sort compare (map without_file (List.sort_uniq compare flags))

let check_flags given lines =
  if advance lines <> [ "uspr-certificate"; "1" ] then expected "`uspr-certificate 1`" lines.words;
  let rec recorded flags =
    match advance lines with "flag" :: flag -> recorded (String.concat " " flag :: flags) | _ -> List.rev flags
  in
  let flags = recorded [] in
  if comparable flags <> comparable given then
    fail "it was made under other options; check it with %s"
      (if flags = [] then "no options" else String.escaped (String.concat " " flags))

(* The position of the failure that has these arcs; past the end if there is none. *)
let failure (problem : Problem.t) words =
  let hit = Problem.hit words in
  let rec find k = function other :: rest when other <> hit -> find (k + 1) rest | _ -> Z.of_int k in
  find 0 problem.hits

type t = {
  content : Checker.certificate;
  solution_line : int;
  failure_line : int;
  reduction_lines : int list;
  syntax_error : string option ref;  (* of the current line *)
}

(* Reads up to the first statement after the reductions. The rest is read as the checker asks. *)
let read (problem : Problem.t) lines =
  let take keyword parse =
    let line = lines.number in
    match lines.words with
    | word :: rest when word = keyword ->
        let value = parse problem rest in
        ignore (advance lines);
        (Some value, line)
    | _ -> (None, line)
  in
  check_flags problem.flags lines;
  let claimed = claim lines.words in
  ignore (advance lines);
  let offered, solution_line = take "solution" solution in
  if lines.words <> [ "proof" ] then expected "`proof`" lines.words;
  ignore (advance lines);
  let failed, failure_line = take "failure" failure in
  let rec reductions found =
    match (found, List.hd lines.words) with
    | (Reduce.Part _, _) :: _, _ -> found
    | _, ("drop" | "fold" | "part") ->
        let found = (Statements.reduction lines.words, lines.number) :: found in
        ignore (advance lines);
        reductions found
    | _ -> found
  in
  let reductions = reductions [] in
  let asked = ref Z.zero and syntax_error = ref None in
  let statement_at position =
    assert (Z.equal position !asked);
    if Z.sign position > 0 then ignore (advance lines);
    asked := Z.succ position;
    syntax_error := None;
    match lines.words with
    | [ "end" ] -> None
    | "end" :: rest -> expected "the end of the line" rest
    | _ -> (
        try Some (Statements.statement lines)
        with Unexpected why ->
          syntax_error := Some why;
          Some (Statements.unreadable lines))
  in
  let content = { Checker.claimed; offered; failed; reductions = List.rev_map fst reductions; statement_at } in
  { content; solution_line; failure_line; reduction_lines = List.rev_map snd reductions; syntax_error }
