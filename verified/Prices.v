(** Prices on the loads. Together the paths cost what the loads are worth, and so at most what the
    allowed loads are worth. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Instance Walks Counting Table Routing Syntax Paths Hints Potentials Index Cutoff.
Import ListNotations.
Open Scope Z_scope.

(** The prices of one matrix, and the distances under them. *)
Record priced := { priced_matrix : matrix; price : arc -> Z; price_to : table node (table node Z) }.

Definition are_listed (C : index) (listed : list (matrix * arc * Z)) : bool :=
  forallb (fun '(m, a, p) => is_row C m a && (0 <=? p)) listed.

Definition listed_price (prices : table (matrix * arc) Z) (m : matrix) (a : arc) : Z :=
  Z.max 0 (get_or 0 prices (m, a)).

Definition price_matrix (o : oracle) (C : index) (prices : matrix -> arc -> Z) (m : matrix) : priced :=
  {| priced_matrix := m; price := prices m; price_to := potentials o C (open_arcs C) (prices m) (targets C) |}.

Definition read_prices (o : oracle) (C : index) (listed : list (matrix * arc * Z)) : list priced :=
  let matrices := map (fun x => fst (fst x)) listed in
  map (price_matrix o C (listed_price (collect listed))) (filter (fun m => among m matrices) (ids (matrix_count C))).

Definition worth (C : index) (cutoff : option Q) (ps : list priced) : Z :=
  total (fun e => total (fun a => price e a * allowed C cutoff (priced_matrix e) a) (live_arcs C)) ps.

(** What an arc costs traffic of these volumes, and at most what it costs from [v] to [t]. *)
Definition arc_cost (ps : list priced) (volumes : matrix -> Z) (a : arc) : Z :=
  total (fun e => volumes (priced_matrix e) * price e a) ps.

Definition cost_ahead (ps : list priced) (volumes : matrix -> Z) (t v : node) : Z :=
  total (fun e => volumes (priced_matrix e) * towards (price_to e) t v) ps.

(** The volumes of one unit of a choice. *)
Definition one_unit (m : matrix) : Z := bit (m =? 0)%N.

Definition are_prices (C : index) (ps : list priced) : Prop := forall e, In e ps ->
  (priced_matrix e < matrix_count C)%N /\ (forall a, 0 <= price e a) /\
  forall t, bounds_below C (price e) t (towards (price_to e) t).

Lemma price_matrix_sound o (C : index) prices matrices : (forall m a, 0 <= prices m a) ->
  incl matrices (ids (matrix_count C)) -> are_prices C (map (price_matrix o C prices) matrices).
Proof.
  intros Pos Sub e (m & <- & M%Sub%in_ids)%in_map_iff. cbn [price_matrix priced_matrix price price_to].
  do 2 (split; [easy|]). intros t. now apply potentials_sound.
Qed.

Lemma read_prices_sound o C listed : are_prices C (read_prices o C listed).
Proof. apply price_matrix_sound; [intros; apply Z.le_max_l|apply incl_filter]. Qed.

Lemma path_cost ps volumes p :
  total (arc_cost ps volumes) p = total (fun e => volumes (priced_matrix e) * total (price e) p) ps.
Proof. unfold arc_cost. rewrite total_swap. apply total_ext. intros e _. apply total_scale. Qed.

Section Sound.
  Context {C : index} {R : routing} {cutoff : option Q} {ps : list priced}.
  Context (HC : describes C) (HR : routes C R) (HB : below C R cutoff) (HP : are_prices C ps).

  Definition paid (volumes : matrix -> Z) (k : node * node) : Z :=
    total (arc_cost ps volumes) (path R (fst k) (snd k)).

  Section Volumes.
    Variable volumes : matrix -> Z.
    Hypothesis not_negative : forall m, (m < matrix_count C)%N -> 0 <= volumes m.

    Lemma arc_cost_nonneg a : 0 <= arc_cost ps volumes a.
    Proof. apply total_nonneg. intros e (M%not_negative & P & _)%HP. now apply Z.mul_nonneg_nonneg. Qed.

    Lemma cost_ahead_sound t p : incl p (open_arcs C) ->
      underestimates C (remains C) p (arc_cost ps volumes) t (cost_ahead ps volumes t).
    Proof.
      intros Open v l W Sub. rewrite path_cost. apply total_le. intros e (M%not_negative & _ & Under)%HP.
      apply Z.mul_le_mono_nonneg_l, Under; eauto using incl_tran.
    Qed.
  End Volumes.

  Lemma traffic_worth f m : total (fun a => f a * traffic C R m a) (live_arcs C) =
    total (fun d => volume d m * total f (path R (source d) (target d))) (demands C) +
    total (total (fun x => fst x * (one_unit m * total f (path R (fst (snd x)) (snd (snd x)))))) (shares R).
  Proof.
    assert (Swap : forall A (l : list A) x s t,
      total (fun a => f a * total (fun k => if in_dec N.eq_dec a (path R (s k) (t k)) then x k else 0) l)
        (live_arcs C) =
      total (fun k => x k * total f (path R (s k) (t k))) l).
    { intros A l x s t. erewrite total_ext by (intros; symmetry; apply total_scale). rewrite total_swap.
      apply total_ext. intros k _. rewrite <- (total_path HC HR), <- total_scale. apply total_ext. intros a _.
      rewrite in_dec_bit. lia. }
    unfold traffic, one_unit. erewrite total_ext by (intros; apply Z.mul_add_distr_l). rewrite total_add.
    f_equal; [apply Swap|]. destruct (m =? 0)%N; cbn [bit].
    - erewrite total_ext by (intros; symmetry; apply total_scale). rewrite total_swap.
      apply total_ext. intros parts _. unfold share_load. rewrite Swap. apply total_ext. lia.
    - rewrite !total_zero; intros; try apply total_zero; lia.
  Qed.

  Theorem paid_within_worth :
    total (fun d => paid (volume d) (ends_of d)) (demands C) +
    total (total (fun x => fst x * paid one_unit (snd x))) (shares R) <= worth C cutoff ps.
  Proof.
    transitivity (total (fun e => total (fun a => price e a * traffic C R (priced_matrix e) a) (live_arcs C)) ps).
    - erewrite (total_ext _ _ ps) by (intros; apply traffic_worth). rewrite total_add, !(total_swap _ ps).
      apply Z.eq_le_incl. f_equal; apply total_ext; intros k _; [apply path_cost|].
      rewrite (total_swap _ ps). apply total_ext. intros x _. unfold paid. now rewrite total_scale, path_cost.
    - apply total_le. intros e (M & P & _)%HP. apply total_le. intros a L%HC.
      now apply Z.mul_le_mono_nonneg_l, (traffic_allowed HR HB).
  Qed.
End Sound.
