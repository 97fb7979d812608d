(** The test that no walk keeps to its budgets.

    A set of labels is closed if each extension of a label by one arc either must break a budget,
    or is dominated by a label of the set. Each start of a path within the budgets is then
    dominated too. So if no label has arrived, there is no such path. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Counting Table Hints.
Import ListNotations.
Open Scope Z_scope.

Fixpoint spend (rs : list resource) (xs : list Z) (a : arc) : list Z :=
  match rs, xs with r :: rs, x :: xs => x + usage r a :: spend rs xs a | _, _ => [] end.

Fixpoint affordable (rs : list resource) (xs : list Z) (v : node) : bool :=
  match rs, xs with r :: rs, x :: xs => (x + ahead r v <=? budget r) && affordable rs xs v | _, _ => true end.

Fixpoint no_more (xs ys : list Z) : bool :=
  match xs, ys with [], [] => true | x :: xs, y :: ys => (x <=? y) && no_more xs ys | _, _ => false end.

Definition dominates (k l : label) : bool :=
  (place k =? place l)%N && eqb (passed k) (passed l) && no_more (spent k) (spent l) &&
  forallb (fun a => among a (taken l)) (taken k).

Definition first_label (q : search) (rs : list resource) : label :=
  {| place := origin q; passed := starts_passed q; spent := map (fun _ => 0) rs; taken := [] |}.

(** After the via, no cheapest walk has a reason to take an arc twice, so [taken] stops growing. *)
Definition extend (q : search) (rs : list resource) (l : label) (a : arc) : label :=
  {| place := end_of q a; passed := passed l || reaches_via q a; spent := spend rs (spent l) a;
     taken := if negb (passed l) && among a (prepaid q) then a :: taken l else taken l |}.

Definition arrived (q : search) (l : label) : bool := (place l =? destination q)%N && passed l.

Definition by_place (labels : list label) : table node (list label) :=
  fold_left (fun t l => set t (place l) (l :: get_or [] t (place l))) labels Empty.

Section Closed.
  Variables (q : search) (rs : list resource) (labels : table node (list label)).

  Definition covered (l : label) : bool :=
    negb (affordable rs (spent l) (place l)) || existsb (fun k => dominates k l) (get_or [] labels (place l)).

  Definition expanded (l : label) : bool :=
    negb (arrived q l) && forallb (fun a => among a (taken l) || covered (extend q rs l a)) (exits q (place l)).

  Definition no_walk : bool :=
    covered (first_label q rs) && forallb (fun e => forallb expanded (snd e)) (entries labels).
End Closed.

Definition has_room (rest : list arc) (r : resource) (x : Z) : Prop := x + total (usage r) rest <= budget r.

Lemma room_spend a rest rs xs :
  Forall2 (has_room (a :: rest)) rs xs -> Forall2 (has_room rest) rs (spend rs xs a).
Proof. induction 1; constructor; [|easy]. unfold has_room in *. sums. lia. Qed.

Lemma room_no_more rest rs ys : Forall2 (has_room rest) rs ys ->
  forall xs, no_more xs ys = true -> Forall2 (has_room rest) rs xs.
Proof.
  induction 1 as [|r y rs ys H _ IH]; intros [|x xs]; try easy. cbn.
  intros [L%Z.leb_le ?]%andb_true_iff. constructor; [unfold has_room in *; lia|auto].
Qed.

Lemma room_affordable rest v rs xs : Forall2 (has_room rest) rs xs ->
  (forall r, In r rs -> ahead r v <= total (usage r) rest) -> affordable rs xs v = true.
Proof.
  induction 1 as [|r x rs xs H _ IH]; intros A; [easy|]. cbn. rewrite IH by auto with datatypes.
  specialize (A r (or_introl eq_refl)). unfold has_room in H. rewrite andb_true_r. apply Z.leb_le. lia.
Qed.

Section Sound.
  Variables (I : instance) (S : state) (q : search) (p : list arc).

  (** The path [p] keeps to the budget, and [ahead] never overestimates. *)
  Definition keeps_to (r : resource) : Prop :=
    total (usage r) p <= budget r /\
    forall v rest, walk I S v (destination q) rest -> incl rest p -> NoDup rest ->
      ahead r v <= total (usage r) rest.

  Definition is_searched : Prop :=
    walk I S (origin q) (destination q) p /\ NoDup p /\
    (forall a, In a p -> In a (exits q (from I a)) /\ end_of q a = to I a) /\
    starts_passed q || existsb (reaches_via q) p = true.

  Theorem no_walk_sound rs labels :
    is_searched -> (forall r, In r rs -> keeps_to r) -> no_walk q rs labels = false.
  Proof.
    intros (Walk & Distinct & Exits & Via) Keeps. apply not_true_iff_false.
    intros [First All]%andb_true_iff. rewrite forallb_forall in All.
    set (completes := fun rest l =>
      walk I S (place l) (destination q) rest /\ passed l || existsb (reaches_via q) rest = true /\
      Forall2 (has_room rest) rs (spent l) /\ forall a, In a (taken l) -> ~ In a rest).
    assert (Cover : forall rest l, incl rest p -> NoDup rest -> completes rest l ->
      covered rs labels l = true -> exists k, completes rest k /\ expanded q rs labels k = true).
    { intros rest l Sub D (W & V & Room & T) C. unfold covered, get_or in C.
      rewrite (room_affordable _ _ _ _ Room) in C by (intros r L; now apply (Keeps r L)).
      destruct (get labels (place l)) eqn:E; [|easy]. apply get_entries, All in E.
      apply existsb_exists in C as (k & L & Dom). exists k. rewrite forallb_forall in E. split; [|auto].
      unfold dominates in Dom. rewrite !andb_true_iff, N.eqb_eq, eqb_true_iff, forallb_forall in Dom.
      destruct Dom as (((Place & Passed) & Less) & Fewer). unfold completes. rewrite Place, Passed.
      repeat split; eauto using room_no_more. now intros a ?%Fewer%among_iff%T. }
    enough (Never : forall rest l, incl rest p -> NoDup rest -> completes rest l ->
      covered rs labels l = true -> False).
    { apply (Never p (first_label q rs)); try easy. repeat split; try easy. cbn. clear - Keeps.
      induction rs as [|r rs IH]; constructor; [apply Keeps; now left|auto with datatypes]. }
    induction rest as [|a rest IH]; intros l Sub D Compl C;
      destruct (Cover _ l Sub D Compl C) as (k & (W & V & Room & T) & [Open Next]%andb_true_iff).
    - cbn in W, V. unfold arrived in Open. rewrite orb_false_r in V. now rewrite W, V, N.eqb_refl in Open.
    - apply incl_cons_inv in Sub as [[Exit End]%Exits Sub]. apply NoDup_cons_iff in D as [New D].
      destruct W as (_ & _ & From & W). rewrite From in Exit. rewrite forallb_forall in Next.
      apply Next, orb_true_iff in Exit as [Twice%among_iff|Next']; [apply (T a Twice); now left|].
      refine (IH _ Sub D _ Next'). unfold completes. cbn in V, T |- *. rewrite End, <- orb_assoc.
      repeat split; auto using room_spend. intros b L.
      destruct (_ && _); [destruct L as [<-|L]; [easy|]|]; apply T in L; tauto.
  Qed.
End Sound.
