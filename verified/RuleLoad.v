(** [load]: the demands that are known to use an arc exceed its allowed load. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Walks Counting Routing Syntax Paths Index Knowledge Cutoff.
Open Scope Z_scope.

Definition load_test (C : index) (cutoff : option Q) (m : matrix) (a : arc) (K : knowledge) : bool :=
  allowed C cutoff m a <?
  total (fun d => if among a (used (view C K (source d) (target d))) then volume d m else 0) (demands C).

Theorem load_sound {C R cutoff} (HC : describes C) (HR : routes C R) (HB : below C R cutoff) m a K :
  is_row C m a = true -> agrees C R K -> load_test C cutoff m a K = true -> False.
Proof.
  intros [M%N.ltb_lt L%HC]%andb_true_iff A Over%Z.ltb_lt. apply Z.lt_nge in Over. apply Over.
  rewrite <- (load_allowed HR HB m a M L). apply total_le. intros d D.
  pose proof (volume_nonneg C HC d m D M). pose proof (used_on_path _ _ _ _ _ (A (source d) (target d)) a).
  destruct (among_spec a (used (view C K (source d) (target d)))), (among_spec a (path R (source d) (target d)));
    cbn [bit]; tauto || lia.
Qed.
