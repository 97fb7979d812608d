(** [detour]: no positive weights make each of some paths shorter than its detour.

    The paths to a target form a tree. A chain of its arcs is the only shortest path between its
    ends, so any other walk is longer. Yet in the sum of these comparisons, no weight counts for
    the detours more than for the paths. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Counting Table Routing Syntax Paths Index Knowledge.
Import ListNotations.
Open Scope Z_scope.

(** With symmetric weights, one arc stands for itself and its reverse. *)
Definition weight_class (C : index) (a : arc) : arc :=
  match reverse C a with Some b => if symmetric C && is_live C b then N.min a b else a | None => a end.

Definition is_detour (C : index) (K : knowledge) (x : detour) : bool :=
  let 'Detour y s t p q := x in
  let u := from C (hd 0%N p) in
  let v := to C (last p 0%N) in
  (0 <? y) && is_routed C K s t && forallb (fun a => negb (from C a =? t)%N) p &&
  match p, q with _ :: _, _ :: _ => true | _, _ => false end &&
  is_walk C (is_live C) u v p && is_walk C (is_live C) u v q && if list_eq_dec N.eq_dec q p then false else true.

Definition detour_terms (class : arc -> arc) (x : detour) : list (arc * Z) :=
  let 'Detour y _ _ p q := x in
  map (fun a => (class a, y)) q ++ map (fun a => (class a, - y)) p.

Definition detours_cancel (C : index) (K : knowledge) (xs : list detour) : bool :=
  match xs with [] => false | _ => true end && forallb (is_detour C K) xs &&
  forallb (fun e => is_live C (fst e) && (snd e <=? 0))
    (entries (collect (flat_map (detour_terms (weight_class C)) xs))).

Definition detour_test (C : index) (xs : list detour) (K : knowledge) : bool :=
  forallb (fun '(Detour _ s t p _) =>
    forallb (fun a => is_known C K (Literal true s t (Arc a)) ||
      is_known C K (Literal true (from C a) t (Arc a))) p) xs.

Section Sound.
  Context {C : index} {R : routing} (HC : describes C) (HR : routes C R).

  Lemma tree_arc s t a : In a (path R s t) ->
    path R (from C a) t = a :: path R (to C a) t /\ leads C (to C a) t (path R (to C a) t).
  Proof.
    intros U. pose proof (used_walk HR _ _ _ U) as W. destruct (in_split _ _ U) as (p & q & E).
    rewrite E in W. apply walk_app in W as (v & P & Q). destruct (path_parts HR _ _ _ _ _ E P Q) as [_ Rest].
    apply walk_cons in Q as (L & <- & Q). destruct (path_parts HR _ (to C a) _ [a] q Rest) as [_ ->]; try easy.
    now apply walk_cons.
  Qed.

  Lemma tree_chain t v p : forall u, leads C u v p -> p <> [] -> (forall a, In a p -> exists s, In a (path R s t)) ->
    path R u t = p ++ path R v t.
  Proof.
    induction p as [|a p IH]; [easy|]. intros u (_ & _ & <- & W) _ Tree.
    destruct (Tree a) as [s [-> _]%tree_arc]; [now left|]. cbn [app]. f_equal.
    destruct p; [now rewrite W|]. apply IH; auto with datatypes.
  Qed.

  Lemma class_weight a : live C a -> weight R (weight_class C a) = weight R a.
  Proof.
    intros L. unfold weight_class. destruct (reverse C a) as [b|] eqn:E; [|easy].
    destruct (_ && _) eqn:Both; [|easy]. apply andb_true_iff in Both as [Sym B%HC].
    apply N.min_case; [easy|]. symmetry. now apply (weight_symmetric C R HR).
  Qed.

  Lemma detour_compares K0 K y s t p q : is_detour C K0 (Detour y s t p q) = true -> agrees C R K ->
    forallb (fun a => is_known C K (Literal true s t (Arc a)) ||
      is_known C K (Literal true (from C a) t (Arc a))) p = true ->
    let u := from C (hd 0%N p) in let v := to C (last p 0%N) in
    0 < y /\ p <> [] /\ only_shortest C (weight R) (remains C) u v p /\ leads C u v q /\ q <> p.
  Proof.
    intros Detours A Known u v. cbn [is_detour] in Detours. fold u v in Detours.
    rewrite !andb_true_iff, !(is_walk_iff _ _ _ _ _ (is_live_iff C HC)), Z.ltb_lt in Detours.
    destruct Detours as ((((((Y & _) & _) & Both) & P) & Q) & Other). destruct list_eq_dec; [easy|].
    assert (Some : p <> []) by now intros ->.
    assert (Chain : path R u t = p ++ path R v t).
    { apply tree_chain; [easy..|]. rewrite forallb_forall in Known.
      intros a [U|U]%Known%orb_true_iff; apply (is_known_sound HC HR _ _ A), eqb_prop, has_arc in U; eauto. }
    assert (W : leads C u t (path R u t)) by (apply (path_walk HR); rewrite Chain; now intros []%app_eq_nil).
    apply (path_shortest C R HR) in W. rewrite Chain in W. now apply (shortest_prefix _ _ _ _ _ _ _ _ W) in P.
  Qed.

  Lemma detour_terms_total class w : (forall a, live C a -> w (class a) = w a) ->
    forall y s t p q u v, leads C u v p -> leads C u v q ->
    total (fun e => snd e * w (fst e)) (detour_terms class (Detour y s t p q)) = y * (total w q - total w p).
  Proof.
    intros Same y s t p q u v P Q. cbn [detour_terms]. rewrite total_app, !total_map. cbn [fst snd].
    rewrite !total_scale, (total_ext _ w p), (total_ext _ w q); [lia|..]; intros a U; apply Same;
      [exact (walk_up _ _ _ _ _ _ Q U)|exact (walk_up _ _ _ _ _ _ P U)].
  Qed.

  Theorem detour_sound xs K0 K : detours_cancel C K0 xs = true -> agrees C R K -> detour_test C xs K = true -> False.
  Proof.
    unfold detours_cancel, detour_test. rewrite !andb_true_iff, !forallb_forall.
    intros [[Some Detours] Cancel] A Known.
    set (f (e : arc * Z) := snd e * weight R (fst e)).
    assert (Longer : forall x, In x xs -> 1 <= total f (detour_terms (weight_class C) x)).
    { intros [y s t p q] L.
      destruct (detour_compares _ _ _ _ _ _ _ (Detours _ L) A (Known _ L)) as (? & _ & P & Q & ?).
      unfold f. rewrite (detour_terms_total _ _ class_weight _ _ _ _ _ _ _ (proj1 P) Q). apply P in Q; [nia|easy]. }
    set (sums := entries _) in Cancel.
    assert (Low : total f sums <= total (fun _ => 0) sums).
    { apply total_le. intros e [L%HC%(weight_positive C R HR) ?%Z.leb_le]%Cancel%andb_true_iff. unfold f. nia. }
    rewrite (total_zero (fun _ => 0)) in Low by easy. unfold f, sums in Low.
    rewrite total_collect, total_flat_map in Low.
    apply total_le in Longer. rewrite total_length in Longer. destruct xs; [easy|]. cbn [length] in Longer.
    fold f in Low. lia.
  Qed.
End Sound.
