//! Ties an attribute's `where` clause and claim to a kernel. A front end says what the names mean.

use super::claim::{Accuracy, Names, Translator, names_in};
use super::dag::Program;
use super::kernel::Kernel;
use super::promise::promised;
use crate::graph::{Model, Node, NodeId, Relation};
use crate::roundoff::model::{Floats, Format, Id, Op};

/// The numbers that each name stands for: several if it is an array, a tuple or a struct.
pub type Meanings = Vec<(Node, Vec<Id>)>;

/// What an attribute says.
pub struct Terms<'a> {
    /// Its ranges and constraints, and its claim as the one output.
    pub model: &'a Model,
    /// The parameters that stand for calls of `ulp`, and their arguments.
    pub ulps: Vec<(Node, NodeId)>,
}

/// A name that cannot stand where it does, and what to write.
pub struct Misuse(pub Node, pub &'static str);

/// What must be proved of the results.
pub struct Claim {
    /// All of it.
    pub condition: Id,
    /// The conditions that it joins by `&&`.
    pub parts: Vec<Part>,
    /// The node for `roundoff`, if the claim uses it.
    pub roundoff: Option<Id>,
}

/// A condition of a claim that is proved on its own.
pub struct Part {
    /// Its node.
    pub condition: Id,
    /// If it bounds a distance, the parts of that.
    pub accuracy: Option<Accuracy>,
}

/// Whether `path` is `name`, or a field or an element of it.
pub fn covers(name: &str, path: &str) -> bool {
    path.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

/// The place among `names` of the range that applies to the number at `path`: the most specific
/// one.
pub fn range_of<'n>(names: impl Iterator<Item = &'n str>, path: &str) -> Option<usize> {
    let covering = names.enumerate().filter(|(_, name)| covers(name, path));
    covering.max_by_key(|(_, name)| name.len()).map(|(place, _)| place)
}

impl Terms<'_> {
    /// The names in the `where` clause.
    pub fn assumed_names(&self) -> Vec<Node> {
        self.names_in(self.model.constraints.iter().map(|constraint| constraint.value).collect()).0
    }

    /// The names in the claim.
    pub fn claimed_names(&self) -> Vec<Node> {
        self.names_in(vec![self.model.outputs[0]]).0
    }

    /// The names in expressions, those in the arguments of `ulp` too, and then their calls of `ulp`
    /// from the inside out.
    fn names_in(&self, mut pending: Vec<NodeId>) -> (Vec<Node>, Vec<(Node, NodeId)>) {
        let (mut names, mut calls, mut seen) =
            (Vec::new(), Vec::new(), std::collections::HashSet::new());
        pending.reverse();
        while let Some(root) = pending.pop() {
            for name in
                names_in(&self.model.graph, root).into_iter().filter(|&name| seen.insert(name))
            {
                match self.ulps.iter().find(|(call, _)| *call == name) {
                    Some(&(_, argument)) => {
                        calls.push((name, argument));
                        pending.push(argument);
                    }
                    None => names.push(name),
                }
            }
        }
        calls.sort_by_key(|&(_, argument)| argument);
        (names, calls)
    }

    /// Adds the `where` clause to a kernel.
    ///
    /// # Errors
    ///
    /// If a condition names two arrays whole.
    pub fn assume(&self, kernel: &mut Kernel, meanings: &Meanings) -> Result<(), Misuse> {
        for constraint in &self.model.constraints {
            let relation = if constraint.strict { Relation::Less } else { Relation::LessEqual };
            for names in self.instances(constraint.value, meanings, kernel, &[])? {
                let (graph, condition) = (&self.model.graph, (relation, constraint.value));
                let holds = Translator::assumption(graph, condition, &names, &mut kernel.program);
                kernel.assume(holds);
            }
        }
        Ok(())
    }

    /// Adds the claim to the program of a kernel, of whose results `floats` are no integers.
    ///
    /// # Errors
    ///
    /// If a condition names two arrays whole, or an `ulp` has no format.
    pub fn claim(
        &self,
        kernel: &mut Kernel,
        meanings: &Meanings,
        floats: &[Id],
    ) -> Result<Claim, Misuse> {
        let mut named = meanings.iter().flat_map(|(_, ids)| ids.iter().copied());
        let roundoff = named.find(|&id| kernel.program.op(id) == Op::Roundoff);
        let mut claim =
            Claim { condition: kernel.program.truth(true), parts: Vec::new(), roundoff };
        let graph = &self.model.graph;
        for part in graph.conjuncts(self.model.outputs[0]) {
            for names in self.instances(part, meanings, kernel, floats)? {
                let program = &mut kernel.program;
                let condition = Translator::claim(graph, part, &names, program);
                claim.condition = program.and(claim.condition, condition);
                let accuracy = Translator::accuracy(graph, part, &names, program);
                claim.parts.push(Part { condition, accuracy });
            }
        }
        Ok(claim)
    }

    /// The meanings of the names in a condition: once for each number of the array, tuple or
    /// struct that it names whole, if it does.
    fn instances(
        &self,
        root: NodeId,
        meanings: &Meanings,
        kernel: &mut Kernel,
        floats: &[Id],
    ) -> Result<Vec<Names>, Misuse> {
        let (mut instances, mut whole) = (vec![Names::new()], None);
        let (names, calls) = self.names_in(vec![root]);
        for name in names {
            let (_, ids) = meanings
                .iter()
                .find(|(known, _)| *known == name)
                .expect("every name has a meaning");
            if ids.len() > 1 && whole.replace(ids).is_some_and(|other| other != ids) {
                let advice =
                    "only one array, tuple or struct can be compared whole: name an element";
                return Err(Misuse(name, advice));
            }
            instances.resize(instances.len().max(ids.len()), instances[0].clone());
            instances
                .iter_mut()
                .zip(ids.iter().cycle())
                .for_each(|(names, &id)| names.push((name, id)));
        }
        for names in &mut instances {
            for &(call, argument) in &calls {
                let at = Translator::claim(&self.model.graph, argument, names, &mut kernel.program);
                let format =
                    result_format(kernel, floats, at).map_err(|advice| Misuse(call, advice))?;
                names.push((call, kernel.program.apply(Op::Ulp(format), Format::Exact, &[at])));
            }
        }
        Ok(instances)
    }
}

/// The format of the results that the argument of an `ulp` names, or else of all float results.
fn result_format(kernel: &Kernel, floats: &[Id], argument: Id) -> Result<Format, &'static str> {
    let program: &Program = &kernel.program;
    let mut named = program.floats_read(argument);
    named.retain(|id| kernel.results.contains(id));
    let results = if named.is_empty() { floats } else { &named };
    if results.is_empty() || !results.iter().all(|id| floats.contains(id)) {
        return Err(
            "`ulp` is in the format of the result, which is no float: state an absolute error",
        );
    }
    let format = program.format(results[0]);
    if results.iter().any(|&id| program.format(id) != format) {
        return Err("the result holds both `f32` and `f64`: take the `ulp` of one of its parts");
    }
    Ok(format)
}

impl Claim {
    /// Narrows the range and the round-off of the results by what it says, once it is proved.
    pub fn tighten(&self, kernel: &Kernel, range: Floats, roundoff: f64) -> (Floats, f64) {
        let promise = |id| promised(&kernel.program, self.condition, id);
        let all = kernel.results.iter().map(|&id| promise(id)).fold(Floats::NONE, Floats::hull);
        let range = Floats::new(range.lo.max(all.lo), range.hi.min(all.hi));
        (range, self.roundoff.map_or(roundoff, |id| roundoff.min(promise(id).hi)))
    }
}
