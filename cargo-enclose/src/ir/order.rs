//! The shape of a function's control flow: its loops, and the blocks from which it cannot return.

use super::syntax::{Call, Callee, Instruction, Label, Operand, Operation};

/// A part of a function, after which control only moves on to later parts or leaves a loop around
/// it.
#[derive(Debug, PartialEq)]
pub enum Region {
    Block(Label),
    /// Its blocks, and those as regions once the jumps back to the first are left out.
    Loop(Vec<Label>, Vec<Region>),
}

/// Why a function cannot return from some block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Doom {
    /// Whether it calls a function on the way, which then panics or ends the process. Otherwise
    /// getting there is undefined behaviour.
    pub has_call: bool,
    pub location: Option<usize>,
}

fn successors(block: &[Instruction]) -> Vec<Label> {
    block.last().map_or(Vec::new(), |last| last.operation.successors())
}

/// The blocks from which every way ends in `unreachable`.
pub fn dooms(blocks: &[Vec<Instruction>]) -> Vec<Option<Doom>> {
    let is_call = |it: &&Instruction| match &it.operation {
        Operation::Call(Call { callee: Callee::Value(Operand::Global(name)), .. }, _) => {
            !name.starts_with("llvm.") || name == "llvm.trap"
        }
        operation => matches!(operation, Operation::Call(..) | Operation::Unknown(_)),
    };
    let (mut dooms, mut has_grown) = (vec![None::<Doom>; blocks.len()], true);
    while std::mem::take(&mut has_grown) {
        for (label, block) in blocks.iter().enumerate().rev() {
            let (Some(last), None) = (block.last(), dooms[label]) else { continue };
            let Some(later) =
                Option::<Vec<Doom>>::from_iter(successors(block).iter().map(|&next| dooms[next]))
            else {
                continue;
            };
            if !later.is_empty() || matches!(last.operation, Operation::Unreachable) {
                let own = block
                    .iter()
                    .rfind(is_call)
                    .map(|call| Doom { has_call: true, location: call.location });
                let bare = Doom { has_call: false, location: last.location };
                dooms[label] =
                    Some(later.into_iter().find(|doom| doom.has_call).or(own).unwrap_or(bare));
                has_grown = true;
            }
        }
    }
    dooms
}

/// A weak topological order of the blocks that are not doomed.
pub fn regions(blocks: &[Vec<Instruction>], dooms: &[Option<Doom>]) -> Vec<Region> {
    let edges = Vec::from_iter(blocks.iter().map(|block| successors(block)));
    let live = Vec::from_iter((0..blocks.len()).filter(|&label| dooms[label].is_none()));
    components(&edges, &live, None)
}

/// The strongly connected components of some blocks, in order, by Kosaraju's two searches. Jumps to
/// `header` are left out.
fn components(edges: &[Vec<Label>], labels: &[Label], header: Option<Label>) -> Vec<Region> {
    let (mut is_open, mut reversed) = (vec![false; edges.len()], vec![Vec::new(); edges.len()]);
    labels.iter().for_each(|&label| is_open[label] = true);
    let is_member = is_open.clone();
    let next = |label: Label| {
        edges[label].iter().copied().filter(|&to| is_member[to] && Some(to) != header)
    };
    labels.iter().for_each(|&from| next(from).for_each(|to| reversed[to].push(from)));
    let (mut finished, mut stack) =
        (Vec::new(), Vec::from_iter(labels.iter().rev().map(|&label| (label, false))));
    while let Some((label, is_done)) = stack.pop() {
        if is_done {
            finished.push(label);
        } else if std::mem::take(&mut is_open[label]) {
            stack.push((label, true));
            stack.extend(next(label).map(|to| (to, false)));
        }
    }
    let (mut regions, mut is_open) = (Vec::new(), is_member.clone());
    for &first in finished.iter().rev() {
        let (mut members, mut pending) = (Vec::new(), vec![first]);
        while let Some(label) = pending.pop() {
            if std::mem::take(&mut is_open[label]) {
                members.push(label);
                pending.extend(&reversed[label]);
            }
        }
        match members[..] {
            [] => {}
            [only] if next(only).all(|to| to != only) => regions.push(Region::Block(only)),
            _ => {
                let inner = components(edges, &members, Some(first));
                regions.push(Region::Loop(members, inner));
            }
        }
    }
    regions
}
