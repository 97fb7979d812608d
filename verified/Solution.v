(** The check of the [solution] line: the weights are valid, and have exactly the stated congestion. *)

From Coq Require Import List NArith ZArith QArith Bool Lia FMapPositive.
From Uspr Require Import Spec Instance Survey.
Import ListNotations.
Open Scope Z_scope.

(** * Integers by arc *)

Definition amount (t : PositiveMap.t Z) (a : arc) : Z :=
  match PositiveMap.find (N.succ_pos a) t with Some x => x | None => 0 end.

Definition increase (x : Z) (t : PositiveMap.t Z) (a : arc) : PositiveMap.t Z :=
  PositiveMap.add (N.succ_pos a) (amount t a + x) t.

Lemma amount_empty a : amount (PositiveMap.empty Z) a = 0.
Proof. unfold amount. now rewrite PositiveMap.gempty. Qed.

Lemma amount_increase x t a b : amount (increase x t a) b = amount t b + if (a =? b)%N then x else 0.
Proof.
  unfold amount at 1, increase. destruct (N.eqb_spec a b) as [->|D].
  - now rewrite PositiveMap.gss.
  - rewrite PositiveMap.gso; [fold (amount t b); lia|].
    intros E. apply D. now rewrite <- (N.pos_pred_succ a), <- E, N.pos_pred_succ.
Qed.

(** * Loads *)

Definition loads (I : instance) (r : node -> node -> list arc) (m : matrix) : PositiveMap.t Z :=
  fold_left (fun t d => fold_left (increase (volume d m)) (nodup N.eq_dec (r (source d) (target d))) t)
    (demands I) (PositiveMap.empty Z).

Lemma amount_along x a p : forall t,
  amount (fold_left (increase x) (nodup N.eq_dec p) t) a = amount t a + if in_dec N.eq_dec a p then x else 0.
Proof.
  induction p as [|b p IH]; intros t; [cbn; lia|]. cbn [nodup].
  destruct (in_dec N.eq_dec b p); cbn [fold_left]; rewrite IH, ?amount_increase;
    destruct (N.eqb_spec b a), (in_dec N.eq_dec a p), (in_dec N.eq_dec a (b :: p)) as [J|J];
    cbn [In] in J; subst; tauto || lia.
Qed.

Lemma amount_loads I r m a : amount (loads I r m) a = load I r m a.
Proof.
  unfold loads, load. rewrite <- (Z.add_0_l (total _ _)), <- (amount_empty a) at 1.
  generalize (PositiveMap.empty Z). unfold total.
  induction (demands I) as [|d l IH]; intros t; cbn [fold_left fold_right]; [lia|].
  rewrite IH, amount_along. lia.
Qed.

(** The load and the capacity of each arc in each matrix. *)
Definition rows (I : instance) (S : state) (r : node -> node -> list arc) : list (Z * Z) :=
  flat_map (fun m => let t := loads I r m in map (fun a => (amount t a, capacity S a)) (ids (arc_count I)))
    (ids (matrix_count I)).

Lemma in_rows I S r row : In row (rows I S r) <->
  exists m a, (m < matrix_count I)%N /\ (a < arc_count I)%N /\ row = (load I r m a, capacity S a).
Proof.
  unfold rows. rewrite in_flat_map. split.
  - intros (m & M & H). apply in_map_iff in H as (a & <- & A). exists m, a.
    now rewrite <- !in_ids, amount_loads.
  - intros (m & a & M & A & ->). exists m. rewrite in_ids, in_map_iff. split; [easy|].
    exists a. now rewrite in_ids, amount_loads.
Qed.

Definition row_fits (U : Q) (row : Z * Z) : bool := Qle_bool (inject_Z (fst row)) (U * inject_Z (snd row)).
Definition row_reaches (U : Q) (row : Z * Z) : bool :=
  (0 <? snd row) && Qle_bool (U * inject_Z (snd row)) (inject_Z (fst row)).

Lemma rows_fit I S r U : forallb (row_fits U) (rows I S r) = true -> fits I S r U.
Proof.
  rewrite forallb_forall. intros H m a M A. apply Qle_bool_iff, (H (_, _)), in_rows. now exists m, a.
Qed.

Definition same_paths (I : instance) (r r' : node -> node -> list arc) : Prop :=
  forall d, In d (demands I) -> r (source d) (target d) = r' (source d) (target d).

Lemma rows_reach I S r r' U V :
  existsb (row_reaches U) (rows I S r) = true -> same_paths I r r' -> fits I S r' V -> (U <= V)%Q.
Proof.
  rewrite existsb_exists. intros (row & H & R) Same F. apply in_rows in H as (m & a & M & A & ->).
  apply andb_true_iff in R as [C R]. apply Z.ltb_lt in C. apply Qle_bool_iff in R. cbn [fst snd] in *.
  apply (Qmult_le_r _ _ (inject_Z (capacity S a))); [now rewrite Zlt_Qlt in C|].
  apply (Qle_trans _ _ _ R). replace (load I r m a) with (load I r' m a); [now apply F|].
  unfold load, total, same_paths in *. clear - Same.
  induction (demands I) as [|d l IH]; cbn [fold_right]; [easy|].
  rewrite IH, (Same d); auto with datatypes.
Qed.

Lemma intact_paths_are_determined I w r r' : routes_intact I w r -> routes_intact I w r' -> same_paths I r r'.
Proof. intros R R' d D. exact (only_shortest_unique _ _ _ _ _ _ _ (proj1 (R d D)) (proj1 (R' d D))). Qed.

Lemma failure_paths_are_determined I w S r r' :
  routes_failure I w S r -> routes_failure I w S r' -> same_paths I r r'.
Proof.
  intros R R' d D. destruct (R d D) as [[E N]|(O & U & _)], (R' d D) as [[E' N']|(O' & U' & _)].
  - congruence.
  - now apply N in U'.
  - now apply N' in U.
  - exact (only_shortest_unique _ _ _ _ _ _ _ O O').
Qed.

(** * The check *)

Inductive solution_fault := WeightsBreakLimits | PathsNotValid | AboveMaxIntact | WrongCongestion.

Section Check.
  Variables (I : instance) (surveyor : (arc -> Z) -> state -> survey).

  Definition keeps_limits (w : arc -> Z) : bool :=
    let arcs := ids (arc_count I) in
    let like_twins a :=
      if lan I (to I a) then forallb (fun b => negb (to I b =? to I a)%N || (w a =? w b)) arcs
      else lan I (from I a) || match reverse I a with Some b => w a =? w b | None => true end in
    forallb (fun a => if lan I (from I a) then w a =? 0 else 1 <=? w a) arcs &&
    forallb (fun a => w a <=? max_weight I) arcs && (negb (symmetric I) || forallb like_twins arcs) &&
    forallb (fun a => w a =? current I a) (keep I) &&
    is_at_most (total (fun a => if w a =? current I a then 0 else 1) arcs) (max_changes I).

  Lemma keeps_limits_sound w : keeps_limits w = true ->
    (forall a, (a < arc_count I)%N -> if lan I (from I a) then w a = 0 else 1 <= w a) /\
    (symmetric I = true -> forall a b, (a < arc_count I)%N -> (b < arc_count I)%N -> twins I a b -> w a = w b) /\
    ((forall S d p, In S (intact I :: failures I) -> In d (demands I) -> only_shortest I w S (source d) (target d) p ->
        usable I S d p -> at_most (total w p) (max_path_weight I)) -> within_limits I w).
  Proof.
    unfold keeps_limits. rewrite !andb_true_iff. intros ((((Low & High) & Sym) & Keep) & Changes).
    split; [|split; [|split; [|easy|..]]].
    - intros a A%(forallb_ids _ _ Low). destruct (lan I (from I a)); [now apply Z.eqb_eq|now apply Z.leb_le].
    - intros E a b A B R. rewrite E in Sym. apply (forallb_ids _ _ Sym) in A. apply Z.eqb_eq.
      unfold twins in R. destruct (lan I (to I a)); [|now rewrite (proj1 R), (proj2 R) in A].
      apply (forallb_ids _ _ A) in B. now rewrite R, N.eqb_refl in B.
    - intros a A. apply Z.leb_le, (forallb_ids _ _ High a A).
    - rewrite forallb_forall in Keep. intros a A. now apply Z.eqb_eq, Keep.
    - rewrite <- ids_seq. now apply is_at_most_sound.
  Qed.

  (** Whether the paths are valid in a state, and its rows. *)
  Definition examine (w : arc -> Z) (served : survey -> demand -> bool) (S : state) : bool * list (Z * Z) :=
    let h := surveyor w S in
    (survey_agrees I w S h && forallb (served h) (demands I), rows I S (route h)).

  Definition check_solution (s : solution) : option solution_fault :=
    let (U, w) := s in
    if negb (keeps_limits w) then Some WeightsBreakLimits else
    let first := examine w (served_intact I w (intact I)) (intact I) in
    let all := first :: map (fun S => examine w (served_in_failure I w S) S) (failures I) in
    if negb (forallb fst all) then Some PathsNotValid else
    if negb match max_intact I with Some X => forallb (row_fits X) (snd first) | None => true end
    then Some AboveMaxIntact else
    if Qle_bool 0 U && forallb (fun e => forallb (row_fits U) (snd e)) all &&
       (Qle_bool U 0 || existsb (fun e => existsb (row_reaches U) (snd e)) all)
    then None else Some WrongCongestion.

  Theorem check_solution_sound s : well_formed I -> check_solution s = None -> solution_holds I s.
  Proof.
    destruct s as [U w]. unfold check_solution, solution_holds. cbn [stated weights].
    intros WF H. destruct (keeps_limits w) eqn:Limits; [|easy]. cbn [negb] in H.
    destruct (forallb fst _) eqn:Paths; [|easy]. cbn [negb] in H.
    destruct (match max_intact I with Some _ => _ | None => _ end) eqn:Cap; [|easy]. cbn [negb] in H.
    destruct (Qle_bool 0 U && _ && _) eqn:Fits; [clear H|easy].
    rewrite !andb_true_iff in Fits.
    destruct (keeps_limits_sound w Limits) as (Pos & Sym & Within), Fits as ((Sign & Fits) & Reach).
    rewrite forallb_forall in Paths, Fits.
    assert (Intact : routes_intact I w (route (surveyor w (intact I))) /\ paths_are_short I w (intact I)).
    { specialize (Paths _ (or_introl eq_refl)). apply andb_true_iff in Paths as [A B].
      now apply served_intact_sound. }
    assert (Failed : forall S, In S (failures I) ->
      routes_failure I w S (route (surveyor w S)) /\ paths_are_short I w S).
    { intros S F. specialize (Paths _ (or_intror (in_map _ _ _ F))). apply andb_true_iff in Paths as [A B].
      now apply served_in_failure_sound. }
    split; [split|apply Within].
    - split; [now apply Qle_bool_iff|easy|easy|..].
      + eexists. split; [apply Intact|]. split; [apply rows_fit, (Fits _ (or_introl eq_refl))|].
        intros X E. rewrite E in Cap. now apply rows_fit.
      + intros S F. eexists. split; [now apply Failed|]. apply rows_fit, (Fits _ (or_intror (in_map _ _ _ F))).
    - intros V A. apply orb_true_iff in Reach as [Zero|Reach].
      { apply Qle_bool_iff in Zero. apply (Qle_trans _ _ _ Zero), A. }
      apply existsb_exists in Reach as (e & [<-|E] & R).
      + destruct (when_intact _ _ _ A) as (r & Routes & F & _). refine (rows_reach _ _ _ _ _ _ R _ F).
        now apply (intact_paths_are_determined I w).
      + apply in_map_iff in E as (S & <- & E). destruct (in_failures _ _ _ A S E) as (r & Routes & F).
        refine (rows_reach _ _ _ _ _ _ R _ F). apply (failure_paths_are_determined I w S); [now apply Failed|easy].
    - intros S d p [<-|F]; [apply Intact|now apply Failed].
  Qed.
End Check.
