(** The statements of a proof, one at a time: cutoffs, lemmas and steps.

    The invariant is that every routing below the cutoff agrees with what is known and satisfies
    the stored clauses. A closed proof is one that no routing agrees with. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Table Routing Syntax Paths Hints Index Knowledge Cutoff Deduce Prices.
From Uspr Require Import RuleClause RuleDegree RuleSubpath RuleMirror RuleLoad RulePath RulePrice RuleLp RuleDetour.
From Uspr Require Import RuleDetourLan.
Import ListNotations.
Open Scope Z_scope.

Definition step (o : oracle) (C : index) (cutoff : option Q) (D : clauses) (K : knowledge)
    (r : rule) (ls : list literal) : checked (option knowledge) :=
  let run (arguments : bool) contradicts :=
    if arguments then conclude C (plain contradicts) tt K ls else Refuse BadArgument in
  match r with
  | Clause id =>
    match stored D id with
    | Some clause => run true (fun K _ => clause_test C clause K)
    | None => Refuse (UnknownClause id)
    end
  | Degree s t v => run (is_routed C K s t && is_node C v) (fun K _ => degree_test C s t v K)
  | Subpath s v t e =>
    run (is_pair C s v && is_pair C v t && negb (s =? t)%N && is_element C e && negb (same e (Node v)))
        (fun K _ => subpath_test C s v t e K)
  | Mirror s t e => run (mirrored C && is_pair C s t && is_element C e) (fun K _ => mirror_test C s t e K)
  | Load m a => run (is_row C m a) (fun K _ => load_test C cutoff m a K)
  | Path s t => run (is_routed C K s t) (path_test o C s t)
  | Price listed =>
    if are_listed C listed then
      let ps := read_prices o C listed in
      conclude C (price_test o C ps) (first_tally o C ps cutoff K, first_pending C K) K ls
    else Refuse BadArgument
  | Lp rows => lp_step C cutoff D K rows ls
  | Detours xs =>
    if detours_cancel C K xs then run true (fun K _ => detour_test C xs K) else
    match strict_detours C xs with
    | Some strict =>
      run (lan_detours_cancel C K xs) (fun K _ => detour_test C xs K && forallb (on_demand C K) strict)
    | None => Refuse BadArgument
    end
  end.

(** What is known is [None] in a lemma or proof that is closed. *)
Record lemma := { lemma_id : N; claimed : list literal; inside : option knowledge }.

Record progress := {
  tables : index;
  cutoff_now : option Q;
  store : clauses;
  outside : option knowledge;
  open_lemma : option lemma }.

Definition pins (I : instance) : list literal :=
  flat_map (fun d => map (fun a => Literal true (source d) (target d) (Arc a)) (concat (pinned d))) (demands I).

Definition start (o : oracle) (P : problem) : checked progress :=
  let C := build_index o P in
  if no_negatives C then Pass (Build_progress C None Empty (assume_all C Empty (pins C)) None)
  else Refuse BadProblem.

Fixpoint forget (D : clauses) (ids : list N) : checked clauses :=
  match ids with
  | [] => Pass D
  | id :: rest => if stored D id then forget (set D id None) rest else Refuse (UnknownClause id)
  end.

Definition and_then {A B} (x : checked A) (f : A -> B) : checked B :=
  match x with Pass y => Pass (f y) | Refuse why => Refuse why end.

Definition exec (o : oracle) (g : progress) (x : statement) : checked progress :=
  let 'Build_progress C cutoff D known lemma := g in
  match known, lemma with
  | None, _ => Pass g
  | Some K, None =>
    match x with
    | Cutoff c =>
      if lowers c cutoff then Pass (Build_progress C (Some c) D (assume_all C K (barred C (Some c))) None)
      else Refuse BadCutoff
    | OpenLemma id clause =>
      if stored D id then Refuse (IdInUse id) else
      match find (fun l => negb (is_literal C l)) clause with
      | Some l => Refuse (BadLiteral l)
      | None =>
        Pass (Build_progress C cutoff D known (Some (Build_lemma id clause (assume_all C K (map negate clause)))))
      end
    | Forget ids => and_then (forget D ids) (fun D => Build_progress C cutoff D known None)
    | Step r ls => and_then (step o C cutoff D K r ls) (fun known => Build_progress C cutoff D known None)
    | CloseLemma => Refuse Misplaced
    | Unreadable => Refuse Malformed
    end
  | Some _, Some (Build_lemma id clause assumed) =>
    match x, assumed with
    | CloseLemma, None =>
      Pass (Build_progress C cutoff (set D id (Some clause)) (if clause then None else known) None)
    | CloseLemma, Some _ => Refuse LemmaNotClosed
    | Step _ _, None | Unreadable, None => Pass g
    | Step r ls, Some K =>
      and_then (step o C cutoff D K r ls) (fun K => Build_progress C cutoff D known (Some (Build_lemma id clause K)))
    | Unreadable, Some _ => Refuse Malformed
    | _, _ => Refuse Misplaced
    end
  end.

(** The cutoff that was in force when the proof closed, if it has. *)
Definition shown (g : progress) : option (option Q) := if outside g then None else Some (cutoff_now g).
Definition in_lemma (g : progress) : bool := if open_lemma g then true else false.

Definition fits_known (C : index) (R : routing) (known : option knowledge) : Prop :=
  match known with Some K => agrees C R K | None => False end.

Definition sound (P : problem) (g : progress) : Prop :=
  let C := tables g in
  indexed C = P /\ describes C /\ forall R, routes C R -> below C R (cutoff_now g) ->
    satisfies C R (store g) /\ fits_known C R (outside g) /\
    forall l, open_lemma g = Some l -> existsb (truth C R) (claimed l) = false -> fits_known C R (inside l).

Section Routing.
  Context {C : index} {R : routing} (HC : describes C) (HR : routes C R).

  Lemma step_sound o cutoff D K r ls known : below C R cutoff -> satisfies C R D -> agrees C R K ->
    step o C cutoff D K r ls = Pass known -> fits_known C R known.
  Proof.
    intros HB HD A E. enough (S : survives (C := C) (R := R) (step o C cutoff D K r ls)) by now rewrite E in S.
    clear E. destruct r; cbn [step]; try apply (lp_sound HC HR HB HD A);
      match goal with |- survives (match ?test with _ => _ end) => destruct test eqn:Arguments end; try easy;
      try (apply (plain_sound HC HR); [intros K' goal A' _|easy]); unfold is_routed, is_pair in Arguments.
    - apply (clause_sound HC HR); eauto.
    - rewrite !andb_true_iff, negb_true_iff, N.eqb_neq in Arguments. now apply (degree_sound HC HR).
    - rewrite !andb_true_iff, !negb_true_iff, !N.eqb_neq in Arguments.
      destruct (same_spec e (Node v)); [easy|]. now apply (subpath_sound HC HR).
    - rewrite !andb_true_iff, negb_true_iff, N.eqb_neq in Arguments. now apply (mirror_sound HC HR).
    - now apply (load_sound HC HR HB).
    - now apply (path_sound HC HR).
    - pose proof (read_prices_sound o C prices) as HP.
      apply (conclude_sound HC HR _ _ _ _ _ (price_sound o HC HR HP)); [|easy].
      now apply (first_tally_sound o HC HR HB HP).
    - now apply (detour_sound HC HR _ K).
    - destruct (strict_detours C detours) eqn:Strict, (lan_detours_cancel C K detours) eqn:Cancel; try easy.
      apply (plain_sound HC HR); [intros K' goal A' _|easy]. exact (lan_detour_sound HC HR _ _ _ _ Cancel Strict A').
  Qed.

  Lemma assumed_fit K ls : agrees C R K -> (forall l, In l ls -> truth C R l = true) ->
    fits_known C R (assume_all C K ls).
  Proof. intros A T. now destruct (assume_all_sound HC HR ls K A T) as (? & -> & ?). Qed.

  Lemma store_sound D id entry : satisfies C R D ->
    (forall clause, entry = Some clause -> existsb (truth C R) clause = true) -> satisfies C R (set D id entry).
  Proof.
    intros HD New j clause. unfold stored, get_or. rewrite get_set. destruct (same id j); [apply New|apply HD].
  Qed.

  Lemma forget_sound ids : forall D D', forget D ids = Pass D' -> satisfies C R D -> satisfies C R D'.
  Proof.
    induction ids as [|id ids IH]; cbn [forget]; intros D D'; [now intros [= <-]|].
    destruct (stored D id); [|easy]. intros E HD. now apply (IH _ _ E), store_sound.
  Qed.
End Routing.

Theorem start_sound o P g : start o P = Pass g -> sound P g.
Proof.
  unfold start. pose proof (build_index_sound o P) as HC. set (C := build_index o P) in *.
  destruct (no_negatives C); [|easy]. specialize (HC eq_refl). intros E.
  replace g with (Build_progress C None Empty (assume_all C Empty (pins C)) None) by congruence.
  do 2 (split; [easy|]). cbn [tables store outside open_lemma]. intros R HR _. split; [easy|]. split; [|easy].
  apply (assumed_fit HC HR); [now apply agrees_empty|].
  intros l (d & D & (a & <- & (q & Pinned & U)%in_concat)%in_map_iff)%in_flat_map.
  apply (demand_routed C R HR d D) in Pinned. now apply eqb_true_iff, has_arc; rewrite Pinned.
Qed.

Theorem exec_sound o P g x h : sound P g -> exec o g x = Pass h -> sound P h.
Proof.
  intros Sound. pose proof Sound as (Base & HC & Invariant).
  destruct g as [C cutoff D [K|] [[id clause assumed]|]]; cbn [exec]; try congruence;
    cbn [tables cutoff_now store outside open_lemma] in Base, HC, Invariant.
  - destruct x, assumed as [K'|]; try congruence; [|destruct (step _ _ _ _ _ _ _) eqn:E; [|easy]];
      intros [= <-]; do 2 (split; [easy|]); cbn [tables cutoff_now store outside open_lemma];
      intros R HR HB; destruct (Invariant R HR HB) as (HD & A & Lemma); specialize (Lemma _ eq_refl);
      cbn [claimed inside] in Lemma.
    + destruct (existsb (truth C R) clause) eqn:True; [|now destruct Lemma].
      split; [apply store_sound; [easy|now intros ? [= <-]]|]. now destruct clause.
    + do 2 (split; [easy|]). intros l [= <-] A'%Lemma. exact (step_sound HC HR _ _ _ _ _ _ _ HB HD A' E).
  - destruct x as [c|id clause| |ids|r ls|]; try easy;
      [destruct (lowers c cutoff) eqn:E|destruct (stored D id);
        [|destruct (find _ clause)]|destruct (forget D ids) eqn:E
      |destruct (step _ _ _ _ _ _ _) eqn:E]; try easy;
      intros [= <-]; do 2 (split; [easy|]); cbn [tables cutoff_now store outside open_lemma]; intros R HR HB.
    + destruct (Invariant R HR) as (HD & A & _).
      * destruct cutoff as [old|]; [|easy]. apply andb_true_iff in E as [_ E%Qle_bool_iff].
        exact (below_lower _ _ _ _ E HB).
      * split; [easy|]. split; [|easy]. apply (assumed_fit HC HR _ _ A), (barred_true HC HR HB).
    + destruct (Invariant R HR HB) as (HD & A & _). do 2 (split; [easy|]). intros l [= <-] False.
      apply (assumed_fit HC HR _ _ A). intros l (k & <- & L)%in_map_iff. rewrite truth_negate.
      destruct (truth C R k) eqn:True; [|easy]. rewrite <- False at 1. apply existsb_exists. eauto.
    + destruct (Invariant R HR HB) as (HD & A & _). split; [exact (forget_sound _ _ _ E HD)|easy].
    + destruct (Invariant R HR HB) as (HD & A & _). split; [easy|]. split; [|easy].
      exact (step_sound HC HR _ _ _ _ _ _ _ HB HD A E).
Qed.

Theorem shown_sound P g c : sound P g -> shown g = Some c -> refuted P c.
Proof.
  intros (<- & _ & Invariant). unfold shown. destruct (outside g); [easy|]. intros [= <-] R HR HB.
  now destruct (Invariant R HR HB) as (_ & [] & _).
Qed.
