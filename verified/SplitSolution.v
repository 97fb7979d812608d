(** The [solution] line where ties are split: the weights are valid, and within the stated congestion. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec SplitSpec Instance Table Survey Solution Forwarding.
Import ListNotations.
Open Scope Z_scope.

(** The row's utilisation does not fit 64 bits, and [U] is its next multiple of 2^(b - 63). *)
Definition row_rounds_to (U : Q) (row : Z * Z) : bool :=
  let (load, room) := row in
  (0 <? load) && (0 <? room) &&
  let scale := 2 ^ (63 - Z.log2_up (load / room + 1)) in
  ((load * scale + room - 1) / room * Zpos (Qden U) =? Qnum U * scale) &&
  (2 ^ 64 * Z.gcd load room <=? Z.max load room).

Section Check.
  Variables (I : instance) (surveyor : (arc -> Z) -> state -> split_survey).

  Definition arcs_by (side : arc -> node) : node -> list arc :=
    let known := tabulate (ids (node_count I)) (arcs_with I side) in recall known (arcs_with I side).

  (** The theorem does not need the test that the stated congestion is reached: the format asks for it. *)
  Definition check_split_solution (s : solution) : option solution_fault :=
    let (U, w) := s in
    if negb (keeps_limits I w) then Some WeightsBreakLimits else
    let '(arcs, nodes) := (ids (arc_count I), ids (node_count I)) in
    let '(out, into) := (arcs_by (from I), arcs_by (to I)) in
    let examine is_intact S :=
      let h := surveyor w S in
      (state_valid I w S h arcs nodes out into is_intact, split_rows I w S h arcs nodes out) in
    let first := examine true (intact I) in
    let all := first :: map (examine false) (failures I) in
    let some_row test := existsb (fun e => existsb (test U) (snd e)) all in
    if negb (forallb fst all) then Some PathsNotValid else
    if negb match max_intact I with Some X => forallb (row_fits X) (snd first) | None => true end
    then Some AboveMaxIntact else
    if Qle_bool 0 U && forallb (fun e => forallb (row_fits U) (snd e)) all &&
       (Qle_bool U 0 || some_row row_reaches || some_row row_rounds_to)
    then None else Some WrongCongestion.

  Theorem check_split_solution_sound s : well_formed I -> check_split_solution s = None -> split_solution_holds I s.
  Proof.
    destruct s as [U w]. unfold check_split_solution, split_solution_holds. cbn [stated weights]. cbv zeta.
    intros WF H. destruct (keeps_limits I w) eqn:Limits; [|easy]. cbn [negb] in H.
    destruct (forallb fst _) eqn:Paths; [|easy]. cbn [negb] in H.
    destruct (match max_intact I with Some _ => _ | None => _ end) eqn:Cap; [|easy]. cbn [negb] in H.
    destruct (Qle_bool 0 U && _ && _) eqn:Fits; [clear H|easy].
    apply andb_true_iff in Fits as [[Sign Fits]%andb_true_iff _].
    rewrite forallb_forall in Paths, Fits. destruct (keeps_limits_sound I w Limits) as (Pos & Sym & Within).
    assert (By : forall side v, arcs_by side v = arcs_with I side v) by (intros; apply recall_tabulate).
    pose proof (fun S => state_valid_sound I w S (surveyor w S) _ _ _ _ WF Pos eq_refl eq_refl (By _) (By _)) as Valid.
    assert (Fit : forall S X, forallb (row_fits X) (split_rows I w S (surveyor w S) (ids (arc_count I))
      (ids (node_count I)) (arcs_by (from I))) = true -> split_fits I S (the_forwarding I w S (surveyor w S)) X).
    { intros S X. rewrite forallb_forall. intros Rows. apply (split_rows_fit I w S _ _ _ _ eq_refl eq_refl (By _)).
      now intros row R%Rows%Qle_bool_iff. }
    pose proof (Valid _ _ (Paths _ (or_introl eq_refl))) as Intact.
    pose proof (fun S F => Valid S _ (Paths _ (or_intror (in_map _ _ S F)))) as Failed.
    assert (Short : short_split_paths I w) by (intros S d p [<-|F]; [apply Intact|apply (Failed S F)]).
    split; [split; auto|split; [apply Within|easy]].
    - now apply Qle_bool_iff.
    - eexists. split; [apply Intact|]. split; [now apply Intact|]. split; [apply Fit, (Fits _ (or_introl eq_refl))|].
      intros X E. rewrite E in Cap. now apply Fit.
    - intros S F. destruct (Failed S F) as (? & _ & ? & _). eexists. split; [eassumption|]. split; [auto|].
      apply Fit, (Fits _ (or_intror (in_map _ _ S F))).
    - intros S d p State D [W Less]. apply Short; auto. split; [easy|]. intros q Q.
      destruct (list_eq_dec N.eq_dec q p) as [->|]; [easy|]. now apply Z.lt_le_incl, Less.
  Qed.
End Check.
