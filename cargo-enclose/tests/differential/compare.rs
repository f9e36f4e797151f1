//! Holds the model of one function against its real runs, on its whole ranges and on narrow ones.

use crate::generate::OPEN;
use crate::values::{Random, limits};
use cargo_enclose::bits::{TRUE, from_bits};
use cargo_enclose::contract::{Contract, Description, Leaf, Scalar, columns_of};
use cargo_enclose::lower::{Kind, Lowered, lower};
use cargo_enclose::prove::Proof;
use cargo_enclose::real::{Death, Process};
use enclose_runtime::budget::Options;
use enclose_runtime::roundoff::{Branch, Floats, Kernel, Prediction, Predictor, Settings};
use std::time::Duration;

/// The runs on the whole ranges, and then on each choice of narrow ones.
const RUNS: [usize; 5] = [48, 12, 12, 12, 12];
/// The most sure panics that are run for each of those, as each ends a process.
const MAX_PANICS: usize = 3;
const TURNS: usize = 32;
/// For one lowering, which takes a second or two at most.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug, Default)]
pub struct Tally {
    pub functions: usize,
    pub lowerings: usize,
    pub returns: usize,
    pub panics: usize,
    /// The returns for which the model has just one result.
    pub exact: usize,
}

/// The first way in which the model is wrong, missing or needlessly wide.
pub fn compare(proof: &Proof, seed: u64, tally: &mut Tally) -> Result<(), String> {
    let mut random = Random::new(seed, &proof.description.name);
    let mut process = Process::new(&proof.program, &proof.symbol, &|| false);
    let parameters = &proof.contract.as_ref()?.parameters;
    tally.functions += 1;
    for (round, runs) in RUNS.into_iter().enumerate() {
        let range = |leaf: &Leaf| match round == 0 || random.one_in(6) {
            true => limits(leaf.scalar),
            false => random.range(leaf.scalar),
        };
        let ranges = Vec::from_iter(parameters.iter().map(range));
        let input = |_| {
            let sides = parameters.iter().zip(&ranges);
            Vec::from_iter(sides.map(|(leaf, &ends)| random.within(leaf.scalar, ends)))
        };
        let inputs = Vec::from_iter((0..runs).map(input));
        narrowed(proof, &ranges)
            .and_then(|contract| compare_on(proof, &contract, inputs, &mut process, tally))
            .map_err(|what| format!("{what}\nwith {}", text(parameters, &ranges, |_| true)))?;
    }
    Ok(())
}

fn text(parameters: &[Leaf], ranges: &[[u128; 2]], is_shown: fn(Scalar) -> bool) -> String {
    let range = |(Leaf { path, scalar, .. }, &[lo, hi]): (&Leaf, &[u128; 2])| match *scalar {
        Scalar::Bool => None,
        _ if is_shown(*scalar) => {
            Some(format!("{path} in {}..{}", scalar.show(lo), scalar.show(hi)))
        }
        _ => Some(format!("{path} in -inf..inf")),
    };
    Vec::from_iter(parameters.iter().zip(ranges).filter_map(range)).join(", ")
}

/// The contract that the function would have with these ranges in its attribute. Those of floats
/// are set afterwards, as their shortest decimals are not exact.
fn narrowed(proof: &Proof, ranges: &[[u128; 2]]) -> Result<Contract, String> {
    let is_whole = |scalar| !matches!(scalar, Scalar::Float(_));
    let text = text(&proof.contract.as_ref()?.parameters, ranges, is_whole);
    let mut contract = Contract::new(&Description { text, ..proof.description.clone() })
        .map_err(|refusal| format!("{refusal:?}"))?;
    for (leaf, ends) in contract.parameters.iter_mut().zip(ranges) {
        if let Scalar::Float(format) = leaf.scalar {
            let [lo, hi] = ends.map(|end| from_bits(end, format));
            leaf.limbs[0].range = Floats::between(lo, hi);
        }
    }
    Ok(contract)
}

fn compare_on(
    proof: &Proof,
    contract: &Contract,
    inputs: Vec<Vec<u128>>,
    process: &mut Process,
    tally: &mut Tally,
) -> Result<(), String> {
    let options = Options::new().threads(1).timeout(PATIENCE);
    let mut settings = Settings::new(1.0, &options).expect("the options are valid");
    let lowered = &lower(&proof.module, &proof.symbol, contract, TURNS, &settings)
        .map_err(|halt| format!("no model: {halt:?}"))?;
    settings.ulps = lowered.ulps.unwrap_or(1.0);
    let kernel = Kernel { results: lowered.limbs.concat(), ..lowered.kernel.clone() };
    let whole = Branch::default().given(&kernel, TRUE, settings.ulps).ok_or("no input is left")?;
    let (mut predictor, mut panics) = (Predictor::new(&kernel, &settings), 0);
    let is_open = proof.description.name.ends_with(OPEN);
    tally.lowerings += 1;
    for slots in inputs {
        let point = columns_of(&contract.parameters, &slots).concat();
        let at = |what: String| format!("{what}\nat {}", shown(&contract.parameters, &slots));
        let prediction = predictor.at(&point).ok_or_else(|| at("the input is refused".into()))?;
        let check = prediction.check.map(|(place, is_sure)| (&lowered.hazards[place], is_sure));
        let kind = check.map(|(hazard, is_sure)| (hazard.kind, is_sure));
        match check {
            Some((hazard, true)) if !matches!(hazard.kind, Kind::Panic | Kind::NotFinite) => {
                return Err(at(format!("{:?}: {}", hazard.kind, hazard.describe())));
            }
            Some((hazard, false)) if !is_open => {
                return Err(at(format!("needlessly open: {}", hazard.describe())));
            }
            _ => {}
        }
        panics += usize::from(kind == Some((Kind::Panic, true)));
        if kind == Some((Kind::Panic, true)) && panics > MAX_PANICS {
            continue;
        }
        match (process.run(slots.clone()), kind) {
            (Ok(_), Some((Kind::Panic, true))) => {
                return Err(at("WRONG: it returns, where the model panics".into()));
            }
            (Ok(results), _) => {
                let is_exact = holds(contract, lowered, (&prediction, &whole), &results)
                    .map_err(|what| at(format!("WRONG: {what}")))?;
                if !is_exact && !is_open {
                    return Err(at(format!("needlessly open: {:?}", prediction.results)));
                }
                tally.returns += 1;
                tally.exact += usize::from(is_exact);
            }
            (Err(Death::Panic(_)), Some((kind, _))) if kind != Kind::NotFinite => tally.panics += 1,
            (Err(death), _) => return Err(at(format!("WRONG: the model returns, but {death:?}"))),
        }
    }
    Ok(())
}

/// Demands that the results are in the bounds at their input and in those on the whole ranges, and
/// tells whether the first have no other value.
fn holds(
    contract: &Contract,
    lowered: &Lowered,
    (prediction, whole): (&Prediction, &Branch),
    results: &[u128],
) -> Result<bool, String> {
    let (mut predicted, mut is_exact) = (prediction.results.iter(), true);
    let is_finite =
        contract.results.iter().zip(results).all(|(it, &x)| it.scalar.exact(x).is_some());
    let kind = prediction.check.map(|(place, is_sure)| (lowered.hazards[place].kind, is_sure));
    if kind == is_finite.then_some((Kind::NotFinite, true)) {
        let results = shown(&contract.results, results);
        return Err(format!("{results}, where the model has the check {kind:?}"));
    }
    for ((leaf, &slot), limbs) in contract.results.iter().zip(results).zip(&lowered.limbs) {
        for (x, &id) in
            (0..limbs.len()).map(|place| leaf.scalar.limb(slot, place, limbs.len())).zip(limbs)
        {
            // The zero of an integer has no sign.
            let real = if leaf.limbs[0].whole { Floats::between(x, x) } else { Floats::point(x) };
            let own = *predicted.next().expect("each limb is a result");
            let range = if is_finite { lowered.range } else { Floats::ALL };
            for (what, floats) in [("input", own), ("ranges", whole.floats(id)), ("run", range)] {
                if real.intersect(floats).is_none() {
                    let result = shown(std::slice::from_ref(leaf), &[slot]);
                    return Err(format!("{result} has {x:?}, beyond {floats:?} from the {what}"));
                }
            }
            is_exact &= own.hull(real) == real
                && (leaf.limbs[0].whole || x.is_nan() || own.lo.to_bits() == own.hi.to_bits());
        }
    }
    Ok(is_exact)
}

fn shown(leaves: &[Leaf], slots: &[u128]) -> String {
    let one = |(leaf, &slot): (&Leaf, _)| format!("{} = {}", leaf.path, leaf.scalar.show(slot));
    Vec::from_iter(leaves.iter().zip(slots).map(one)).join(", ")
}
