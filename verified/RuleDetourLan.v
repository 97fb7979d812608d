(** [detour] on a network with LANs, in the weights that the routers run on.

    Leaving a LAN costs 0, and symmetric weights give all its ports one weight. Such weights may tie,
    so a detour is only known to be no shorter. The sum is still contradictory if some weight counts
    for the paths more than for the detours, or if the first path is part of a demand's. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Lans Counting Table Routing Syntax Paths Index Knowledge RuleDetour.
Import ListNotations.
Open Scope Z_scope.

(** One arc stands for all that share its weight. *)
Definition metric_class (C : index) (a : arc) : arc :=
  if lan C (from C a) then a
  else if lan C (to C a) then (if symmetric C then hd a (entering C (to C a)) else a)
  else weight_class C a.

Definition metric_sums (C : index) (xs : list detour) : list (arc * Z) :=
  filter (fun e => negb (is_live C (fst e) && lan C (from C (fst e))))
         (entries (collect (flat_map (detour_terms (metric_class C)) xs))).

Definition lan_detours_cancel (C : index) (K : knowledge) (xs : list detour) : bool :=
  forallb (is_detour C K) xs && forallb (fun e => is_live C (fst e) && (snd e <=? 0)) (metric_sums C xs).

Definition on_demand (C : index) (K : knowledge) (x : detour) : bool :=
  let 'Detour _ s t p _ := x in forallb (fun a => is_known C K (Literal true s t (Arc a))) p.

(** What makes the sum strict: [Some []] if a weight does, else the first detour if it is a demand's. *)
Definition strict_detours (C : index) (xs : list detour) : option (list detour) :=
  if existsb (fun e => snd e <? 0) (metric_sums C xs) then Some [] else
  match xs with
  | Detour y s t p q :: _ => if get (demand_at C) (s, t) then Some [Detour y s t p q] else None
  | [] => None
  end.

Section Sound.
  Context {C : index} {R : routing} (HC : describes C) (HR : routes C R).

  Lemma class_metric a : live C a -> metric R (metric_class C a) = metric R a.
  Proof.
    intros L. pose proof (fun Sym b => twins_agree _ _ _ (metric_admissible C R HR) Sym a b L) as Same.
    unfold metric_class, weight_class, twins in *. destruct (lan C (from C a)); [easy|].
    destruct (symmetric C); [|now destruct (lan C (to C a)), (reverse C a)]. destruct (lan C (to C a)).
    - pose proof (entering_iff HC (to C a)) as Ports. destruct (entering C (to C a)) as [|b ports]; [easy|].
      symmetry. apply Same; [easy|apply Ports; now left..].
    - destruct (reverse C a) as [b|]; [|easy]. destruct (is_live C b) eqn:B; [apply HC in B|easy].
      cbn [andb]. apply N.min_case; [easy|]. symmetry. now apply Same.
  Qed.

  Lemma demand_chain K s t d p v : agrees C R K -> get (demand_at C) (s, t) = Some d -> p <> [] ->
    forallb (fun a => is_known C K (Literal true s t (Arc a))) p = true -> leads C (from C (hd 0%N p)) v p ->
    only_shortest C (metric R) (remains C) (from C (hd 0%N p)) v p.
  Proof.
    intros A (D%(demand_untied C R HR) & <- & <-)%HC Some Known P. rewrite forallb_forall in Known.
    assert (On : incl p (path R (source d) (target d))).
    { now intros a U%Known%(is_known_sound HC HR _ _ A)%eqb_prop%has_arc. }
    destruct (in_split (hd 0%N p) (path R (source d) (target d))) as (before & after & E).
    { apply On. destruct p; [easy|now left]. }
    pose proof (proj1 D) as W. rewrite E in W, D. apply walk_app in W as (u & Before & After).
    pose proof (proj2 (path_parts HR _ _ _ _ _ E Before After)) as Rest. destruct After as (_ & _ & <- & _).
    apply (shortest_suffix _ _ _ _ _ _ _ _ D) in Before.
    rewrite <- Rest, (tree_chain HR _ _ _ _ P Some) in Before by eauto.
    exact (shortest_prefix _ _ _ _ _ _ _ _ Before P).
  Qed.

  Theorem lan_detour_sound xs strict K0 K : lan_detours_cancel C K0 xs = true ->
    strict_detours C xs = Some strict -> agrees C R K ->
    detour_test C xs K && forallb (on_demand C K) strict = true -> False.
  Proof.
    unfold lan_detours_cancel, detour_test. rewrite !andb_true_iff, !forallb_forall.
    intros [Detours Cancel] Strict A [Known Demand]. set (f (e : arc * Z) := snd e * metric R (fst e)).
    set (gain x := total f (detour_terms (metric_class C) x)).
    pose proof (weight_range _ _ _ (metric_admissible C R HR)) as Range.
    assert (Gain : forall x, In x xs -> 0 <= gain x).
    { intros [y s t p q] L.
      destruct (detour_compares HC HR _ _ _ _ _ _ _ (Detours _ L) A (Known _ L)) as (? & _ & P & Q & _).
      unfold gain, f. rewrite (detour_terms_total _ _ class_metric _ _ _ _ _ _ _ (proj1 P) Q).
      apply (path_cheapest C R HR) in Q. rewrite (path_is HR _ _ _ P) in Q. nia. }
    assert (Loss : forall e, In e (metric_sums C xs) -> f e <= snd e <= 0).
    { intros e E. destruct (proj1 (andb_true_iff _ _) (Cancel e E)) as [L ?%Z.leb_le].
      apply filter_In in E as [_ E%negb_true_iff]. rewrite L, andb_true_l in E. apply HC, Range in L.
      rewrite E in L. unfold f. nia. }
    assert (Sum : total gain xs + total (fun e => - f e) (metric_sums C xs) = 0).
    { unfold gain. rewrite <- total_flat_map. unfold f at 1. rewrite <- total_collect. fold f.
      unfold metric_sums. rewrite total_selected, <- total_add. apply total_zero. intros [a c] E.
      cbn [fst]. destruct (_ && _) eqn:Free; cbn [negb bit]; [|lia].
      apply andb_true_iff in Free as [L%HC%Range Lan]. rewrite Lan in L. unfold f. cbn [fst]. rewrite (proj1 L).
      lia. }
    assert (Lost : forall e, In e (metric_sums C xs) -> 0 <= - f e) by (intros e ?%Loss; lia).
    pose proof (total_nonneg _ _ Gain). pose proof (total_nonneg _ _ Lost).
    unfold strict_detours in Strict. destruct (existsb _ _) eqn:Negative.
    - apply existsb_exists in Negative as (e & E & ?%Z.ltb_lt).
      pose proof (total_member _ _ e E Lost) as One. specialize (Loss e E). cbn beta in One. lia.
    - destruct xs as [|[y s t p q] rest]; [easy|]. destruct (get _ _) as [d|] eqn:D; [|easy].
      injection Strict as <-. pose proof (in_eq (Detour y s t p q) rest) as L.
      destruct (detour_compares HC HR _ _ _ _ _ _ _ (Detours _ L) A (Known _ L)) as (? & Some & [P _] & Q & Other).
      pose proof (total_member _ _ _ L Gain) as One. unfold gain at 1, f in One.
      rewrite (detour_terms_total _ _ class_metric _ _ _ _ _ _ _ P Q) in One.
      apply (demand_chain K s t d p _ A D Some (Demand _ (in_eq _ _)) P) in Q; [nia|easy].
  Qed.
End Sound.
