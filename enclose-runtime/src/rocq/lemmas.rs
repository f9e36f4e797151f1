//! The lemmas that a proof may use. A script has only those that it needs.

/// A lemma that rewrites a function of `a` and `b`: the function, the lemma, and the result.
pub type Identity = (&'static str, &'static str, &'static str);

/// Into what Interval knows. Each lemma takes a proof that the function is defined, if it needs one.
pub const FORMULAS: [Identity; 5] = [
    ("min", "min_by_abs", "(a + b - abs(a - b))/2"),
    ("max", "max_by_abs", "(a + b + abs(a - b))/2"),
    ("tanh", "tanh_by_exp", "1 - 2/(exp(2*a) + 1)"),
    ("asin", "asin_by_atan", "2*atan(a/(1 + sqrt((1 - a)*(1 + a))))"),
    ("acos", "acos_asin", "pi/2 - asin(a)"),
];

/// Into a choice.
pub const CASES: [Identity; 3] = [
    ("min", "min_cases", "if a <= b { a } else { b }"),
    ("max", "max_cases", "if a <= b { b } else { a }"),
    ("abs", "abs_cases", "if 0 <= a { a } else { -a }"),
];

/// Items between empty lines. The second word of each is its name.
const TEXT: &str = r"Lemma powf_exp a b : 0 < a -> powf a b = exp (b * ln a).
Proof. intros H. unfold powf. now rewrite Rlt_bool_true. Qed.

Lemma powf_small a b c : (0 < b /\ 0 <= a) /\ a <= c -> 0 <= powf a b <= exp (b * ln c).
Proof.
  intros ((Hb & Ha) & Hc). pose proof (exp_pos (b * ln c)). unfold powf. case Rlt_bool_spec; intros H0.
  { split; [left; apply exp_pos | apply Rle_Rpower_l; lra]. }
  case Req_bool_spec; intros E; [| lra]. rewrite E in Hb. apply lt_IZR in Hb.
  replace a with 0 by lra. destruct (Zfloor b); try easy.
  simpl. rewrite pow_i by apply Pos2Nat.is_pos. lra.
Qed.

Lemma asin_by_atan a : -1 <= a <= 1 -> asin a = 2 * atan (a / (1 + sqrt ((1 - a) * (1 + a)))).
Proof.
  intros H. pose proof (asin_bound a). pose proof PI_RGT_0. set (t := asin a / 2).
  assert (E : asin a = 2 * t) by (unfold t; lra).
  assert (0 < cos t) by (apply cos_gt_0; lra).
  replace ((1 - a) * (1 + a)) with (1 - Rsqr a) by (unfold Rsqr; ring).
  rewrite <- (cos_asin a H). rewrite <- (sin_asin a H) at 2. rewrite E, sin_2a, cos_2a_cos.
  rewrite <- (atan_tan t) at 1 by lra. do 2 f_equal. unfold tan. field. nra.
Qed.

Lemma tanh_by_exp a : tanh a = 1 - 2 / (exp (2 * a) + 1).
Proof.
  pose proof (exp_pos a). replace (2 * a) with (a + a) by ring. unfold tanh, sinh, cosh.
  rewrite exp_plus, exp_Ropp. field. nra.
Qed.

Lemma min_by_abs a b : Rmin a b = (a + b - Rabs (a - b)) / 2.
Proof. unfold Rmin, Rabs. destruct Rle_dec, Rcase_abs; lra. Qed.

Lemma max_by_abs a b : Rmax a b = (a + b + Rabs (a - b)) / 2.
Proof. unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; lra. Qed.

Lemma min_cases a b : Rmin a b = if Rle_bool a b then a else b.
Proof. unfold Rmin. case Rle_bool_spec; destruct Rle_dec; lra. Qed.

Lemma max_cases a b : Rmax a b = if Rle_bool a b then b else a.
Proof. unfold Rmax. case Rle_bool_spec; destruct Rle_dec; lra. Qed.

Lemma abs_cases a : Rabs a = if Rle_bool 0 a then a else - a.
Proof. unfold Rabs. case Rle_bool_spec; destruct Rcase_abs; lra. Qed.

Definition excess (a : R) : R := Rabs (a + Rabs a).

Lemma by_excess a : 0 < excess a -> 0 < a.
Proof. unfold excess, Rabs. repeat destruct Rcase_abs; lra. Qed.

Lemma unless a b c : a <= b -> 0 < excess (a - b) + c -> 0 < c.
Proof. unfold excess, Rabs. repeat destruct Rcase_abs; lra. Qed.

Lemma whole_cut n k l : l = (k + 1)%Z -> IZR n <= IZR k \/ IZR l <= IZR n.
Proof. intros E. destruct (Z_le_gt_dec n k); [left | right]; apply IZR_le; lia. Qed.

Lemma or_else (p q : Prop) : (~ p -> q) -> p \/ q.
Proof. destruct (classic p); auto. Qed.

Lemma margin_ne a b : 0 < Rabs (a - b) -> a <> b.
Proof. unfold Rabs. destruct Rcase_abs; lra. Qed.

Ltac as_fractions := cbv beta iota delta [Q2R QArith_base.Qnum QArith_base.Qden] in *.

Lemma margin_le a b : 0 <= b - a -> a <= b.
Proof. lra. Qed.

Lemma margin_lt a b : 0 < b - a -> a < b.
Proof. lra. Qed.

Lemma both_ways a b : a = b -> a <= b /\ b <= a.
Proof. lra. Qed.

Lemma not_not (p : Prop) : p -> ~ ~ p.
Proof. auto. Qed.";

/// The name and the text of each, in an order that Rocq accepts.
pub fn all() -> impl DoubleEndedIterator<Item = (&'static str, String)> {
    let named = |item: &'static str| (item.split(' ').nth(1).unwrap_or(item), item.to_owned());
    Vec::from_iter(TEXT.split("\n\n").map(named)).into_iter()
}
