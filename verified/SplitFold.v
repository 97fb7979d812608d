(** `fold v` where ties are split.

    No shortest path passes through the leaf, and its one arc leaves nothing to split. So all other
    nodes treat traffic for the leaf as they treat traffic for its neighbour. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec SplitSpec Instance Walks Counting Lans Carried Fold Tied Spread.
Import ListNotations.
Open Scope Z_scope.

Section Fold.
  Variables (I : instance) (w : arc -> Z) (S : state) (v : node).
  Notation out := (arcs_at I S v (from I)).
  Notation into := (arcs_at I S v (to I)).
  Hypotheses (Formed : well_formed I) (Weights : admissible I S w) (Leaf : is_leaf I out into = true).
  Let T := without (out ++ into) S.
  Notation shortest := (shortest I w).

  Let u : node := match out, into with a :: _, _ => to I a | _, b :: _ => from I b | _, _ => v end.
  Let stand_in (x : node) : node := if (x =? v)%N then u else x.

  Lemma way_out a : is_up I S a -> from I a = v -> out = [a] /\ to I a = u /\ u <> v.
  Proof.
    intros A From. assert (E : out = [a]) by now apply (leaf_arcs I S v Leaf), in_arcs_at.
    destruct (wf_ends I Formed a (proj1 A)) as (_ & _ & ?). unfold u. rewrite E. repeat split. congruence.
  Qed.

  Lemma way_in b : is_up I S b -> to I b = v -> into = [b] /\ from I b = u /\ u <> v.
  Proof.
    intros B To. destruct (leaf_arcs I S v Leaf) as (_ & One & Same).
    assert (L : In b into) by now apply in_arcs_at. destruct (wf_ends I Formed b (proj1 B)) as (_ & _ & ?).
    enough (from I b = u) by (repeat split; auto; congruence).
    unfold u. rewrite (One b L). clear - Same L. destruct out; [easy|]. symmetry. apply Same; auto with datatypes.
  Qed.

  Lemma up_folded a : is_up I T a <-> is_up I S a /\ from I a <> v /\ to I a <> v.
  Proof. unfold T. rewrite up_without, in_app_iff, !in_arcs_at. tauto. Qed.

  Lemma folded_admissible : admissible I T w.
  Proof. split; [intros a [? _]%up_folded|intros Y a b [? _]%up_folded [? _]%up_folded]; now apply Weights. Qed.

  Lemma around_leaf t p : t <> v -> forall s, s <> v -> shortest S s t p -> walk I T s t p.
  Proof.
    intros Target. induction p as [|b p IH]; intros s Source P; [apply P|].
    destruct (tied_cons _ _ _ _ _ _ _ P) as (B & <- & Rest). enough (to I b <> v) by (rewrite walk_cons, up_folded; auto).
    intros E. rewrite E in Rest. destruct p as [|c p]; [destruct Rest as [W _]; cbn in W; congruence|].
    apply tied_cons in Rest as (C & From & _). apply (tied_simple _ _ _ Weights), NoDup_cons_iff in P as [[] _].
    right. left. destruct (way_out c C From) as (_ & -> & _). now destruct (way_in b B E) as (_ & -> & _).
  Qed.

  Lemma elsewhere s t p : s <> v -> t <> v -> shortest S s t p <-> shortest T s t p.
  Proof.
    intros Source Target. split.
    - intros P. split; [now apply around_leaf|]. intros q [Q _]%walk_without. now apply P.
    - intros [[W _]%walk_without Least]. split; [easy|]. intros q Q.
      pose proof (least_is_shortest I w S Weights _ _ _ Q) as Best.
      rewrite (Least _ (around_leaf _ _ Target _ Source Best)). now apply Best.
  Qed.

  Lemma from_leaf t p : t <> v -> shortest S v t p ->
    exists a q, p = a :: q /\ out = [a] /\ to I a = u /\ u <> v /\ shortest S u t q.
  Proof.
    intros Target P. destruct p as [|a q]; [destruct P as [W _]; cbn in W; congruence|].
    apply tied_cons in P as (A & From & Q). destruct (way_out a A From) as (? & To & ?). rewrite To in Q. now exists a, q.
  Qed.

  Lemma last_arc s p : s <> v -> walk I S s v p ->
    exists q b, p = q ++ [b] /\ is_up I S b /\ to I b = v /\ walk I S s u q.
  Proof.
    intros Source W. destruct p as [|b q _] using rev_ind; [easy|].
    apply walk_app in W as (x & Q & (B & <- & To)%walk_cons). exists q, b. now destruct (way_in b B To) as (_ & <- & _).
  Qed.

  Lemma to_leaf s b q : s <> v -> is_up I S b -> to I b = v -> shortest S s v (q ++ [b]) <-> shortest S s u q.
  Proof.
    intros Source B To. destruct (way_in b B To) as (One & From & _).
    assert (Join : forall o, walk I S s u o -> walk I S s v (o ++ [b])).
    { intros o O. apply (walk_join _ _ _ _ _ _ _ O). now apply walk_cons. }
    split; intros [W Least].
    - apply walk_app in W as (x & Q & (_ & <- & _)%walk_cons). rewrite From in Q. split; [easy|].
      intros o O%Join%Least. sums. lia.
    - split; [auto|]. intros o (r & c & -> & C & [E _]%(way_in c C) & R%Least)%(last_arc _ _ Source).
      replace c with b by congruence. sums. lia.
  Qed.

  Lemma moved_ends d e : is_served I w S d -> moved I v out into d = Some e ->
    source e = stand_in (source d) /\ target e = stand_in (target d) /\ volume e = volume d /\ is_served I w T e.
  Proof.
    intros [Real [p P] All]. unfold moved. destruct (_ || _) eqn:Ends; [easy|]. intros [= <-].
    rewrite !orb_false_iff, !N.eqb_neq in Ends. destruct Ends as [[_ Source] Target].
    assert (Shorter : forall s t a o q, may_take I S d o -> o = a :: q \/ o = q ++ [a] -> may_take I T (shorten I d s t a) q).
    { intros s t a o q [Open Delay Hops _] Parts.
      assert (incl q o /\ forall f, total f o = total f q + f a) as [Sub Sum].
      { destruct Parts as [-> | ->]; (split; [auto with datatypes|]); intros f; sums; lia. }
      rewrite Sum in Delay, Hops. split; [intros b B; apply Open; auto|..|easy]; cbn.
      - destruct (max_delay d) as [b|]; [|easy]. intros ? [= <-]. specialize (Delay b eq_refl). lia.
      - destruct (max_hops d) as [b|]; [|easy]. intros ? [= <-]. specialize (Hops b eq_refl). lia. }
    revert Source Target. unfold stand_in, move_source.
    destruct (N.eqb_spec (source d) v) as [Here|Away], (N.eqb_spec (target d) v) as [There|Other]; cbn [andb negb].
    - replace (match out with [] => d | _ => d end) with d by now destruct out.
      unfold move_target. rewrite Here, There, N.eqb_refl. now destruct into.
    - rewrite Here in *. destruct (from_leaf _ _ Other P) as (a & q & -> & -> & To & Near & Q).
      replace (move_target _ _ _ _) with (shorten I d (to I a) (target d) a).
      2: { unfold move_target. cbn [target shorten rebound]. apply N.eqb_neq in Other as ->. now destruct into. }
      intros _ _. do 3 (split; [easy|]). split; [easy|..]; cbn [source target shorten rebound]; rewrite To.
      + exists q. now apply elsewhere.
      + intros o O%elsewhere; [|easy..]. rewrite <- To in O.
        apply (Shorter _ _ _ (a :: o)); [|now left]. exact (All _ (tied_swap _ _ _ _ _ _ _ _ P O)).
    - replace (match out with [] => d | _ => d end) with d by now destruct out.
      rewrite There in *. destruct (last_arc _ _ Away (proj1 P)) as (q & b & -> & B & To & _).
      destruct (way_in b B To) as (-> & From & Near). unfold move_target.
      rewrite There, N.eqb_refl, (proj2 (N.eqb_neq _ _) Away). cbn [andb negb].
      intros _ _. do 3 (split; [easy|]). split; [easy|..]; cbn [source target shorten rebound]; rewrite From.
      + exists q. now apply elsewhere, (to_leaf _ b).
      + intros o O%elsewhere; [|easy..]. apply (Shorter _ _ _ (o ++ [b])); [|now right]. now apply All, to_leaf.
    - replace (match out with [] => d | _ => d end) with d by now destruct out.
      replace (move_target _ _ _ _) with d.
      2: { unfold move_target. apply N.eqb_neq in Other as ->. now destruct into. }
      intros _ _. do 3 (split; [easy|]). split; [easy|exists p; now apply elsewhere|].
      intros o O%elsewhere; [|easy..]. destruct (All o O). now split.
  Qed.

  Section Hops.
    Variables (before after : node -> arc -> bool) (t : node).
    Hypotheses (Before : next_hops_are I w S before) (After : next_hops_are I w T after).

    (** The leaf has an arc into it, if it is the target. *)
    Definition is_reached : Prop := t = v -> exists b, is_up I S b /\ to I b = v.

    Lemma hop_reaches a : before t a = true -> is_reached.
    Proof.
      intros Hop ->. destruct (next_hop_is _ _ _ Weights _ _ _ Before Hop) as [_ Away].
      apply Before in Hop as [p [(_ & b & _ & ? & ? & _)%(last_arc _ _ Away) _]]. eauto.
    Qed.

    Lemma hops_kept a : is_reached -> from I a <> v -> from I a <> stand_in t -> before t a = after (stand_in t) a.
    Proof.
      unfold stand_in. intros Reached Away Far. apply eq_true_iff_eq. rewrite (Before _ a), (After _ a).
      destruct (N.eqb_spec t v) as [E|]; [|split; intros [p P]; exists p; now apply elsewhere].
      destruct (Reached E) as (b & B & To), (way_in b B To) as (_ & _ & Near). rewrite E. split; intros [p P].
      - destruct (last_arc _ _ Away (proj1 P)) as (q & c & Parts & C & End & W). rewrite Parts in P.
        destruct q as [|x q]; [easy|]. injection Parts as <- _. exists q. now apply elsewhere, (to_leaf _ c).
      - exists (p ++ [b]). now apply (to_leaf _ b (a :: p)), elsewhere.
    Qed.

    Lemma last_hop : is_reached -> next_count I (before t) (stand_in t) <= 1.
    Proof.
      unfold stand_in, next_count. intros Reached. destruct (N.eqb_spec t v) as [E|].
      - destruct (Reached E) as (b & B & To), (way_in b B To) as (One & _ & Near).
        transitivity (bit (among b (arcs_with I (from I) u))); [|now destruct among]. rewrite among_count.
        2: { apply NoDup_filter, FinFun.Injective_map_NoDup; [exact Nnat.Nat2N.inj|apply seq_NoDup]. }
        apply total_le. intros a [_ From]%in_arcs_with. destruct (before t a) eqn:Hop; [|now destruct (b =? a)%N].
        apply Before in Hop as [p P]. rewrite From, E in P.
        destruct (last_arc _ _ Near (proj1 P)) as (q & c & Parts & C & End & W). rewrite Parts in P.
        destruct (way_in c C End) as [Same _]. apply to_leaf in P; auto. destruct q as [|x q].
        + replace a with b by (cbn in Parts; congruence). now rewrite N.eqb_refl.
        + assert (before u x = true) as [_ []]%(next_hop_is _ _ _ Weights); [|apply W|easy].
          apply Before. exists q. now destruct W as (_ & _ & -> & _).
      - rewrite total_zero; [easy|]. intros a [_ From]%in_arcs_with. destruct (before t a) eqn:Hop; [|easy].
        now apply (next_hop_is _ _ _ Weights) in Hop as [_ ?].
    Qed.

    Lemma shares_kept a : is_reached -> from I a <> v -> from I a <> stand_in t ->
      share I S (before t) a = share I T (after (stand_in t)) a.
    Proof.
      intros Reached Away Far. unfold share. rewrite hops_kept by easy. destruct (after _ a) eqn:Hop; [|easy].
      apply (next_hop_is _ _ _ folded_admissible) in Hop as [(_ & _ & To)%up_folded _]; [|easy].
      destruct (lan I (to I a)); [|easy]. destruct (N.eq_dec (to I a) (stand_in t)) as [->|].
      - rewrite !(Z.max_l 1 (next_count _ _ _)); [easy| |now apply last_hop]. unfold next_count. rewrite total_zero; [easy|].
        intros b [_ From]%in_arcs_with. destruct (after _ b) eqn:Hop; [|easy].
        now apply (next_hop_is _ _ _ folded_admissible) in Hop as [_ ?].
      - do 2 f_equal. apply total_ext. intros b [_ From]%in_arcs_with. rewrite hops_kept; congruence || easy.
    Qed.

    Lemma mean_kept price E : (forall a, 0 <= price a) -> below_mean I T (after (stand_in t)) (stand_in t) price E ->
      below_mean I S (before t) t (fun a => if up I T a then price a else 0) (fun x => E (stand_in x)).
    Proof.
      intros Pos [Zero Real Step]. split; [easy|easy|]. intros x.
      assert (Paid : forall a, 0 <= if up I T a then price a else 0) by (intros a; now destruct up).
      destruct (existsb (before t) (arcs_with I (from I) x)) eqn:Some.
      2: { rewrite <- mix_const. apply mix_le. intros a A Hop. apply not_true_iff_false in Some as [].
           apply existsb_exists. eauto. }
      apply existsb_exists in Some as (b & _ & Reached%hop_reaches).
      unfold stand_in at 1. destruct (N.eqb_spec x v) as [->|Away]; [|destruct (N.eq_dec x (stand_in t)) as [->|Far]].
      - rewrite <- mix_const. apply mix_le. intros a [_ From]%in_arcs_with [A _]%(next_hop_is _ _ _ Weights); [|easy].
        destruct (way_out a A From) as (_ & -> & Near%N.eqb_neq). unfold stand_in. rewrite Near. specialize (Paid a). lia.
      - rewrite Zero, <- mix_const. apply mix_le. intros a _ _. now apply Z.add_nonneg_nonneg.
      - replace (ways I S (before t) x) with (ways I T (after (stand_in t)) x).
        2: { apply total_ext. intros a [_ <-]%in_arcs_with. now rewrite shares_kept. }
        rewrite Step. apply total_le. intros a [_ <-]%in_arcs_with. rewrite shares_kept by easy.
        destruct (after (stand_in t) a) eqn:Hop; [|now rewrite (proj2 (share_range _ _ _ _) Hop)].
        apply (next_hop_is _ _ _ folded_admissible) in Hop as [Up _]; [|easy]. rewrite (proj2 (up_iff _ _ _) Up).
        apply up_folded in Up as (_ & _ & To%N.eqb_neq). unfold stand_in at 3. now rewrite To.
    Qed.
  End Hops.

  Lemma folded_spread X ds : spread I w X S ds -> spread I w X T (filter_map (moved I v out into) ds).
  Proof.
    intros [_ Served Pays]. split; [exact folded_admissible|..].
    - intros e (d & D%Served & E)%in_filter_map. now apply (moved_ends d).
    - intros after price E After Pos Below. destruct (some_next_hops I w S Weights) as [before Before].
      set (kept := fun m a => if up I T a then price m a else 0).
      replace (room I T price) with (room I S kept).
      2: { apply total_ext. intros m _. rewrite !total_filter. apply total_ext. intros a _. unfold kept.
           destruct (up I T a) eqn:Up; [|now destruct (up I S a)]. now apply up_iff, up_folded in Up as [->%up_iff _]. }
      refine (Qle_trans _ _ _ _ (Pays before kept (fun m t x => E m (stand_in t) (stand_in x)) Before _ _)).
      + rewrite <- Zle_Qle. unfold filter_map. rewrite total_flat_map. apply total_le. intros d D%Served.
        destruct (moved _ _ _ _ d) as [e|] eqn:Moved; sums.
        * unfold worth. destruct (moved_ends d e D Moved) as (-> & -> & -> & _). lia.
        * apply worth_nonneg; [intros m t x; apply (Below m)|apply D].
      + intros m a. unfold kept. now destruct up.
      + intros m t. now apply (mean_kept before after).
  Qed.
End Fold.

Theorem split_fold_sound I w S v X ds T es : well_formed I ->
  fold I S v ds = inl (T, es) -> spread I w X S ds -> spread I w X T es.
Proof.
  intros Formed (_ & (Leaf & (_ & (_ & [= <- <-])%require_passes)%require_passes)%require_passes)%require_passes Spread.
  apply folded_spread; auto. apply Spread.
Qed.
