//! Runs a function: its blocks in order, each on the merged states that have come to it.

use super::lowering::{Kind, Lowering, Object};
use super::operand::address_of;
use super::state::{State, Turn};
use super::value::{MALFORMED, Value};
use crate::bits::{Bits, Builder, FALSE, Step, TRUE, Target, mask};
use crate::ir::{
    Call, Callee, Flags, Function, Instruction, Label, Operation, Region, Type, Typed,
};
use enclose_runtime::roundoff::{Branch, Id};
use std::rc::Rc;

/// A function may be open this many times as deep as a loop may turn.
const CALLS_PER_TURN: usize = 2;

/// The most turns of a loop that the inputs do not decide.
const MAX_TURNS: usize = 1 << 20;

/// One call.
struct Frame {
    function: Rc<Function>,
    /// The states that wait at each block.
    waiting: Vec<Vec<State>>,
    /// Those that have returned, each with its result as its one register.
    returned: Vec<State>,
}

/// What becomes of the state in hand: a value, or `None` if no input goes on from here.
type Going = Step<Option<Value>>;

impl Lowering<'_> {
    /// Runs a function of the module on the state in hand.
    pub fn call_inside(&mut self, name: &str, args: Vec<Value>) -> Going {
        if !self.functions.contains_key(name) {
            let within =
                |what| format!("{what} in the signature of `{:#}`", rustc_demangle::demangle(name));
            self.functions.insert(
                name.to_owned(),
                Function::parse(self.module, name).map_err(within)?.into(),
            );
        }
        let function = self.functions[name].clone();
        if args.len() != function.parameters.len() {
            return Err(MALFORMED.to_owned());
        } else if self.stack.len() > CALLS_PER_TURN * self.turns {
            self.forbid(
                TRUE,
                Kind::Unfinished,
                &format!("a recursion more than {} calls deep", self.stack.len() - 1),
            );
            return Ok(None);
        }
        let mut registers = vec![None; function.escapes.len()];
        for ((register, value), (ty, promises)) in
            registers.iter_mut().zip(args).zip(&function.parameters)
        {
            *register = Some(self.promised(value, ty, promises)?);
        }
        let (callers, first_slot) =
            (std::mem::replace(&mut self.state.registers, registers), self.objects.len());
        let mut frame = Frame {
            waiting: vec![Vec::new(); function.blocks.len()],
            returned: Vec::new(),
            function: function.clone(),
        };
        self.stack.push((function.clone(), None));
        if let Err(what) = self.enter(&mut frame, 0, 0) {
            self.forbid(TRUE, Kind::Unmodelled, &what);
        }
        self.run_regions(&mut frame, &function.regions);
        self.stack.pop();
        frame.returned.iter_mut().for_each(|state| state.slots.retain(|&id, _| id < first_slot));
        self.come_back(frame.returned, callers)
    }

    /// Goes on after a call, with the states that it has returned and the caller's registers.
    fn come_back(&mut self, returned: Vec<State>, registers: Vec<Option<Value>>) -> Going {
        let Some(mut state) = State::merge_all(returned, &[true], &mut self.builder) else {
            return Ok(None);
        };
        let result = std::mem::replace(&mut state.registers, registers).pop().flatten();
        self.resume(state);
        Ok(Some(result.ok_or(MALFORMED)?))
    }

    fn resume(&mut self, mut state: State) {
        self.builder.branch = std::mem::take(&mut state.branch);
        self.state = state;
    }

    fn suspend(&mut self) -> State {
        State {
            branch: std::mem::take(&mut self.builder.branch),
            ..std::mem::take(&mut self.state)
        }
    }

    fn run_regions(&mut self, frame: &mut Frame, regions: &[Region]) {
        for region in regions {
            match region {
                &Region::Block(label) => self.run_block(frame, label),
                Region::Loop(labels, inner) => self.run_loop(frame, labels, inner),
            }
        }
    }

    /// Unrolls a loop. Its turns count from the first in which the inputs decide what goes on. A
    /// branch that no input takes may be left after that, and on it the loop need never end.
    fn run_loop(&mut self, frame: &mut Frame, labels: &[Label], inner: &[Region]) {
        let (mut turns, mut all_turns, mut last) = (0, 0, None);
        while self.halt.is_none() {
            let Some(state) = labels.iter().find_map(|&label| frame.waiting[label].first()) else {
                return;
            };
            let path = (state.path.len(), state.path.last().map(|turn| turn.condition));
            turns += usize::from(turns > 0 || last.replace(path).is_some_and(|last| last != path));
            all_turns += 1;
            if turns > self.turns || all_turns > MAX_TURNS {
                for state in
                    labels.iter().flat_map(|&label| std::mem::take(&mut frame.waiting[label]))
                {
                    self.resume(state);
                    self.forbid(
                        TRUE,
                        Kind::Unfinished,
                        &format!("a loop of more than {} turns", all_turns - 1),
                    );
                }
            }
            self.run_regions(frame, inner);
        }
    }

    fn run_block(&mut self, frame: &mut Frame, label: Label) {
        let (function, states) =
            (frame.function.clone(), std::mem::take(&mut frame.waiting[label]));
        let states = if self.halt.is_some() { Vec::new() } else { states };
        let Some(state) = State::merge_all(states, &function.escapes, &mut self.builder) else {
            return;
        };
        self.resume(state);
        for instruction in &function.blocks[label] {
            if !self.step() {
                return;
            }
            self.locate(instruction.location);
            match self.run(frame, label, instruction) {
                Ok(true) => {}
                Ok(false) => return,
                Err(what) => return self.forbid(TRUE, Kind::Unmodelled, &what),
            }
        }
        self.forbid(TRUE, Kind::Unmodelled, "a block with no end");
    }

    fn locate(&mut self, location: Option<usize>) {
        if let Some((_, current)) = self.stack.last_mut() {
            *current = location.or(*current);
        }
    }

    /// Runs an instruction, and tells whether the state goes on to the next.
    fn run(&mut self, frame: &mut Frame, label: Label, instruction: &Instruction) -> Step<bool> {
        let (value, ty) = match &instruction.operation {
            // It was set on the way in.
            Operation::Phi(..) => return Ok(true),
            Operation::Alloca { ty, alignment } => {
                (address_of(self.add_slot(ty.size(), *alignment)).into(), &Type::Pointer)
            }
            Operation::Load { ty, address, alignment } => {
                let address = self.value(address)?;
                let Some(value) = self.load(&address, ty, *alignment)? else { return Ok(false) };
                (value, ty)
            }
            Operation::Store { value, address, alignment } => {
                let (stored, address) = (self.value(value)?, self.value(address)?);
                return self.store(&address, (&stored, &value.ty), *alignment).map(|()| true);
            }
            Operation::Call(call, flags) => match self.call(call, *flags)? {
                Some(value) => (value, &call.returns),
                None => return Ok(false),
            },
            &Operation::Jump(to) => return self.enter(frame, label, to).map(|()| false),
            Operation::Switch(value, cases, default) => {
                return self.switch(frame, label, value, cases, *default).map(|()| false);
            }
            Operation::Return(value) => {
                let value = value.as_ref().map_or(Ok(Value::void()), |value| self.value(value))?;
                let (ty, promises) = &frame.function.returns;
                let registers = vec![Some(self.promised(value, ty, promises)?)];
                frame.returned.push(State { registers, ..self.suspend() });
                return Ok(false);
            }
            operation => (self.compute(operation)?, &Type::Void),
        };
        let value = self.promised(value, ty, &instruction.promises)?;
        if let Some(register) = instruction.result {
            self.state.registers[register] = Some(value);
        }
        Ok(true)
    }

    fn call(&mut self, call: &Call, flags: Flags) -> Going {
        let mut args = Vec::new();
        for (typed, promises) in &call.arguments {
            let value = self.value(typed)?;
            args.push(self.promised(value, &typed.ty, promises)?);
        }
        let callee = match &call.callee {
            Callee::Assembly { template, constraints } => {
                return self.assembly((template, constraints), call, &args).map(Some);
            }
            Callee::Value(operand) => {
                self.value(&Typed { ty: Type::Pointer, operand: operand.clone() })?
            }
        };
        let targets =
            self.strictly(&callee, "a function", |this, bits| this.builder.targets(bits))?;
        if let [target] = targets[..] {
            return self.call_target(target, (call, flags), args);
        }
        let (mut results, start) = (Vec::new(), self.suspend());
        for &target in &targets {
            let Some(branch) = self.narrowed(&start.branch, target.when) else { continue };
            self.resume(State { branch, ..start.clone() });
            self.state.path.push(Turn::new(target.when, targets.len()));
            match self.call_target(target, (call, flags), args.clone()) {
                Ok(None) => {}
                Ok(value) => results.push(State { registers: vec![value], ..self.suspend() }),
                Err(what) => self.forbid(TRUE, Kind::Unmodelled, &what),
            }
        }
        self.come_back(results, start.registers)
    }

    fn call_target(
        &mut self,
        target: Target,
        (call, flags): (&Call, Flags),
        args: Vec<Value>,
    ) -> Going {
        let name = &match target.object.map(|id| &self.objects[id]) {
            Some(Object::Symbol(name, _)) if target.offset == Default::default() => name.clone(),
            _ => return Err("a call through a pointer that is to no function".to_owned()),
        };
        match self.module.defines(name) {
            true if flags != Flags::default() => Err("a fast-math flag on a call".to_owned()),
            true => self.call_inside(name, args),
            false => self.call_outside(name, (call, flags), &args).map(Some),
        }
    }

    /// The part of a branch where a condition holds, unless no input is left. Over the reals, a
    /// branch may be taken that no float takes.
    fn narrowed(&self, branch: &Branch, condition: Id) -> Option<Branch> {
        let Builder { kernel, ulps, keeps_ideals, .. } = &self.builder;
        match condition {
            FALSE => None,
            _ if condition == TRUE || *keeps_ideals => Some(branch.clone()),
            _ => branch.given(kernel, condition, *ulps),
        }
    }

    /// `br` and `switch`. The cases are taken in order, so that each test is one comparison.
    fn switch(
        &mut self,
        frame: &mut Frame,
        from: Label,
        value: &Typed,
        cases: &[(u128, Label)],
        default: Label,
    ) -> Step<()> {
        let value = self.value(value)?;
        let bits =
            self.strictly(&value, "the condition of a branch", |_, bits| Ok(bits.clone()))?;
        // That check then fails on every input that gets here, so none goes on.
        if self.builder.is_spoiled(value.scalar()?) == TRUE {
            return Ok(());
        }
        let width = bits.width();
        if let ([(1, label)], 1) = (cases, width) {
            let holds = self.builder.bit(&bits, 0)?;
            // The side that cannot return goes first, as the other then needs no condition.
            let (condition, first, second) = match frame.function.dooms[default] {
                Some(_) => (self.builder.not(holds), default, *label),
                None => (holds, *label, default),
            };
            return if self.divert(frame, from, condition, first)? {
                self.enter(frame, from, second)
            } else {
                Ok(())
            };
        }
        // Flipping the top bit puts signed numbers in the order of their bits.
        let is_signed = cases.iter().any(|case| case.0 >> (width - 1) == 1);
        let flip = u128::from(is_signed) << (width - 1);
        let mut cases = Vec::from_iter(cases.iter().map(|&(value, label)| (value ^ flip, label)));
        cases.sort_unstable();
        let mut next = 0;
        for (value, label) in cases {
            let after = value.checked_add(1).filter(|&it| it <= mask(width));
            for (limit, label) in [(Some(value), default), (after, label)]
                .into_iter()
                .skip(usize::from(value == next))
            {
                let is_below = match limit {
                    Some(limit) => self.builder.is_less(
                        &bits,
                        &Bits::constant(limit ^ flip, width),
                        is_signed,
                    )?,
                    None => TRUE,
                };
                if !self.divert(frame, from, is_below, label)? {
                    return Ok(());
                }
            }
            next = value.wrapping_add(1);
        }
        self.enter(frame, from, default)
    }

    /// Sends the inputs for which a condition holds to a block, and tells whether any others are
    /// left.
    fn divert(&mut self, frame: &mut Frame, from: Label, condition: Id, to: Label) -> Step<bool> {
        match condition {
            FALSE => return Ok(true),
            TRUE => return self.enter(frame, from, to).map(|()| false),
            _ => {}
        }
        let opposite = self.builder.not(condition);
        let Some(rest) = self.narrowed(&self.builder.branch, opposite) else {
            return self.enter(frame, from, to).map(|()| false);
        };
        if frame.function.dooms[to].is_some() {
            self.doom(frame, to, condition);
        } else if let Some(taken) = self.narrowed(&self.builder.branch, condition) {
            let mut staying = self.state.clone();
            self.builder.branch = taken;
            self.state.path.push(Turn::new(condition, 2));
            if let Err(what) = self.enter(frame, from, to) {
                self.forbid(TRUE, Kind::Unmodelled, &what);
            }
            staying.path.push(Turn::new(opposite, 2));
            self.state = staying;
        }
        self.builder.branch = rest;
        Ok(true)
    }

    /// Forbids the way to a block from which the function cannot return.
    fn doom(&mut self, frame: &Frame, to: Label, condition: Id) {
        let Some(doom) = frame.function.dooms[to] else { return };
        self.locate(doom.location);
        match doom.has_call {
            true => self.forbid(condition, Kind::Panic, "a panic"),
            false => self.forbid(condition, Kind::Undefined, "code that is marked as unreachable"),
        }
    }

    /// Moves the state in hand to a block, and sets all its `phi`s at once.
    fn enter(&mut self, frame: &mut Frame, from: Label, to: Label) -> Step<()> {
        if frame.function.dooms[to].is_some() {
            self.doom(frame, to, TRUE);
            return Ok(());
        }
        let mut values = Vec::new();
        for instruction in &frame.function.blocks[to] {
            let (Operation::Phi(flags, incoming), Some(register)) =
                (&instruction.operation, instruction.result)
            else {
                continue;
            };
            let (typed, _) = incoming.iter().find(|(_, label)| *label == from).ok_or(MALFORMED)?;
            let value = self.value(typed)?;
            values.push((register, self.flagged(value, &typed.ty, *flags)?));
        }
        values
            .into_iter()
            .for_each(|(register, value)| self.state.registers[register] = Some(value));
        frame.waiting[to].push(self.suspend());
        Ok(())
    }
}
