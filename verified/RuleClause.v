(** [clause]: all literals of a stored clause are false, though its lemma showed that one is true. *)

From Coq Require Import List Bool.
From Uspr Require Import Spec Routing Syntax Paths Index Knowledge.

Definition clause_test (C : index) (clause : list literal) (K : knowledge) : bool :=
  forallb (fun l => is_known C K (negate l)) clause.

Theorem clause_sound {C R} (HC : describes C) (HR : routes C R) clause K :
  existsb (truth C R) clause = true -> agrees C R K -> clause_test C clause K = true -> False.
Proof.
  intros (l & L & True)%existsb_exists A Test. unfold clause_test in Test. rewrite forallb_forall in Test.
  apply Test, (is_known_sound HC HR) in L; [|easy]. now rewrite truth_negate, True in L.
Qed.
