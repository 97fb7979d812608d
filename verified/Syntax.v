(** The statements of a proof after its reductions, and the reasons to refuse one. *)

From Coq Require Import List ZArith QArith.
From Uspr Require Import Spec.

Inductive element := Arc (a : arc) | Node (v : node).

(** The path from [s] to [t] has [e] if [holds], and else lacks it. *)
Inductive literal := Literal (holds : bool) (s t : node) (e : element).

Inductive row :=
  | LoadRow (m : matrix) (a : arc)
  | FlowRow (s t v : node)
  | DelayRow (s t : node)
  | HopRow (s t : node)
  | ClauseRow (id : N).

Inductive detour := Detour (y : Z) (s t : node) (shorter longer : list arc).

Inductive rule :=
  | Clause (id : N)
  | Degree (s t v : node)
  | Subpath (s v t : node) (e : element)
  | Mirror (s t : node) (e : element)
  | Load (m : matrix) (a : arc)
  | Path (s t : node)
  | Price (prices : list (matrix * arc * Z))
  | Lp (rows : list (row * Z))
  | Detours (detours : list detour).

Inductive statement :=
  | Cutoff (c : Q)
  | OpenLemma (id : N) (clause : list literal)
  | CloseLemma
  | Forget (ids : list N)
  | Step (r : rule) (literals : list literal)    (* no literals if the line has no colon *)
  | Unreadable.                                  (* passes only where steps are skipped *)

Inductive refusal :=
  | Malformed                                    (* an [Unreadable] line that is not skipped *)
  | Misplaced                                    (* not a statement for inside or outside a lemma *)
  | BadProblem                                   (* a negative delay or volume *)
  | BadArgument                                  (* names nothing, or breaks a condition of the rule *)
  | BadLiteral (l : literal)
  | BadCutoff
  | IdInUse (id : N)
  | UnknownClause (id : N)
  | NoContradiction
  | NotImplied (l : literal)
  | LemmaNotClosed.

Inductive checked (A : Type) := Pass (x : A) | Refuse (why : refusal).
Arguments Pass {A}.
Arguments Refuse {A}.
