//! Parses one instruction.

use super::module::metadata_number;
use super::operand::Parser;
use super::syntax::{
    Arithmetic, Binary, Call, Callee, Cast, Instruction, Operation, Predicate, Promises, Shift,
    Typed,
};
use super::tokens::{Read, unescape, unknown};
use super::types::Type;
use enclose_runtime::roundoff::{Bitwise, Op};

/// Metadata that only guides the optimiser, or speaks of aliasing and alignment.
const HINTS: &str = "!align !alias.scope !annotation !callees !captures !dereferenceable \
    !dereferenceable_or_null !inline_history !invariant.load !llvm.loop !noalias !nosanitize !prof \
    !srcloc !unpredictable";

/// The fast-math flags that LLVM infers itself. The others let it rewrite the arithmetic.
const FAST_MATH: &str = "nnan ninf nsz";

impl Parser<'_, '_> {
    /// The instruction, and after an `invoke` the jump to where it returns.
    pub fn instruction(&mut self) -> Vec<Instruction> {
        let mut ahead = self.tokens.clone();
        let mut result = None;
        if let (name, "=") = (ahead.take(), ahead.take()) {
            (result, self.tokens) = (Some(self.names.register(name)), ahead.clone());
        }
        let location =
            std::iter::repeat_with(|| ahead.take()).take_while(|token| !token.is_empty());
        let location =
            location.skip_while(|&token| token != "!dbg").nth(1).and_then(metadata_number);
        let (mut promises, opcode) = (Promises::default(), self.tokens.take());
        let opcode = if matches!(opcode, "tail" | "musttail" | "notail") {
            self.tokens.take()
        } else {
            opcode
        };
        let operations = self.operations(opcode, &mut promises).unwrap_or_else(|word| {
            let what = if word == unknown(opcode) {
                format!("the instruction {word}")
            } else {
                format!("{word} in `{opcode}`")
            };
            vec![Operation::Unknown(what)]
        });
        let instruction = |operation| Instruction {
            result: result.take(),
            operation,
            promises: std::mem::take(&mut promises),
            location,
        };
        operations.into_iter().map(instruction).collect()
    }

    fn operations(&mut self, opcode: &str, promises: &mut Promises) -> Read<Vec<Operation>> {
        let mut operations = vec![match opcode {
            "call" | "invoke" => self.call(promises)?,
            _ => self.operation(opcode)?,
        }];
        // No proof lets a call unwind.
        if opcode == "invoke" {
            self.tokens.expect("to")?;
            operations.push(Operation::Jump(self.target()?));
            self.tokens.expect("unwind")?;
            self.target()?;
        }
        while self.tokens.eat(",") {
            match (self.tokens.take(), self.tokens.take()) {
                ("!noundef", _) => promises.noundef = true,
                ("!nonnull", _) => promises.nonnull = true,
                ("!range", reference) => promises.ranges = self.ranges(reference)?,
                (name, _) if name == "!dbg" || HINTS.split(' ').any(|hint| hint == name) => {}
                (name, _) => return Err(unknown(name)),
            }
        }
        self.tokens.expect("").map(|()| operations)
    }

    fn operation(&mut self, opcode: &str) -> Read<Operation> {
        if let Some((binary, allowed)) = integer_opcode(opcode) {
            return Ok(Operation::Integer(binary, self.flags(allowed), self.pair()?));
        }
        if let Some(op) = float_opcode(opcode) {
            let flags = self.flags(FAST_MATH);
            let operands = if op == Op::Neg { vec![self.typed()?] } else { self.pair()?.into() };
            return Ok(Operation::Float(op, flags, operands));
        }
        if let Some((cast, allowed)) = cast_opcode(opcode) {
            let (flags, value) = (self.flags(allowed), self.typed()?);
            self.tokens.expect("to")?;
            return Ok(Operation::Cast(cast, flags, value, self.ty()?));
        }
        Ok(match opcode {
            "icmp" | "fcmp" => {
                let flags = self.flags(if opcode == "icmp" { "samesign" } else { FAST_MATH });
                let word = self.tokens.take();
                Operation::Compare(
                    Predicate::named(word).ok_or_else(|| unknown(word))?,
                    flags,
                    self.pair()?,
                )
            }
            "select" => Operation::Select(self.flags(FAST_MATH), self.several()?),
            "phi" => self.phi()?,
            "freeze" => Operation::Freeze(self.typed()?),
            "alloca" => Operation::Alloca { ty: self.ty()?, alignment: self.alignment()? },
            "load" => {
                // Only a proof's own memory can be read, so `volatile` changes nothing.
                self.tokens.eat("volatile");
                let ty = self.ty()?;
                self.tokens.expect(",")?;
                Operation::Load { ty, address: self.typed()?, alignment: self.alignment()? }
            }
            "store" => {
                self.tokens.eat("volatile");
                let [value, address] = self.several()?;
                Operation::Store { value, address, alignment: self.alignment()? }
            }
            "getelementptr" => self.address(false)?,
            "extractvalue" => Operation::ExtractValue(self.typed()?, self.indices()?),
            "insertvalue" => Operation::InsertValue(self.several()?, self.indices()?),
            "extractelement" => Operation::ExtractElement(self.several()?),
            "insertelement" => Operation::InsertElement(self.several()?),
            "shufflevector" => Operation::Shuffle(self.several()?),
            "br" if self.tokens.peek() == "label" => Operation::Jump(self.target()?),
            "br" => Operation::Switch(
                self.typed()?,
                vec![(1, self.next_target()?)],
                self.next_target()?,
            ),
            "switch" => {
                let (value, default, mut cases) = (self.typed()?, self.next_target()?, Vec::new());
                self.tokens.expect("[")?;
                while !self.tokens.eat("]") {
                    cases.push((self.integer()?, self.next_target()?));
                }
                Operation::Switch(value, cases, default)
            }
            "ret" if self.tokens.eat("void") => Operation::Return(None),
            "ret" => Operation::Return(Some(self.typed()?)),
            "unreachable" => Operation::Unreachable,
            _ => return Err(unknown(opcode)),
        })
    }

    /// A constant expression, after its opcode.
    pub fn expression(&mut self, opcode: &str) -> Read<Operation> {
        let operation = match opcode {
            "getelementptr" => self.address(true)?,
            _ => self.tokens.expect("(").and_then(|()| self.operation(opcode))?,
        };
        self.tokens.expect(")").map(|()| operation)
    }

    /// Two operands of one type.
    fn pair(&mut self) -> Read<[Typed; 2]> {
        let first = self.typed()?;
        self.tokens.expect(",")?;
        let second = self.operand(first.ty.clone())?;
        Ok([first, second])
    }

    fn several<const N: usize>(&mut self) -> Read<[Typed; N]> {
        let mut operands = vec![self.typed()?];
        while operands.len() < N {
            self.tokens.expect(",")?;
            operands.push(self.typed()?);
        }
        operands.try_into().map_err(|_| unknown(","))
    }

    fn indices(&mut self) -> Read<Vec<usize>> {
        let mut indices = Vec::new();
        while self.tokens.eat_comma() {
            indices.push(self.tokens.number()?);
        }
        Ok(indices)
    }

    fn alignment(&mut self) -> Read<u64> {
        self.tokens.expect(",").and_then(|()| self.tokens.expect("align"))?;
        self.tokens.number::<std::num::NonZero<u64>>().map(Into::into)
    }

    fn target(&mut self) -> Read<usize> {
        self.tokens.expect("label").and_then(|()| self.label())
    }

    fn next_target(&mut self) -> Read<usize> {
        self.tokens.expect(",").and_then(|()| self.target())
    }

    fn phi(&mut self) -> Read<Operation> {
        let (flags, ty, mut incoming) = (self.flags(FAST_MATH), self.ty()?, Vec::new());
        while incoming.is_empty() || self.tokens.eat_comma() {
            self.tokens.expect("[")?;
            let value = self.operand(ty.clone())?;
            self.tokens.expect(",")?;
            incoming.push((value, self.label()?));
            self.tokens.expect("]")?;
        }
        Ok(Operation::Phi(flags, incoming))
    }

    fn address(&mut self, is_constant: bool) -> Read<Operation> {
        let flags = self.flags("inbounds nuw nusw");
        if is_constant {
            self.tokens.expect("(")?;
        }
        let ty = self.ty()?;
        self.tokens.expect(",")?;
        let (base, mut indices) = (self.typed()?, Vec::new());
        while self.tokens.eat_comma() {
            indices.push(self.typed()?);
        }
        Ok(Operation::Address { flags, ty, base, indices })
    }

    fn call(&mut self, promises: &mut Promises) -> Read<Operation> {
        let flags = self.flags(FAST_MATH);
        *promises = self.attributes()?;
        let returns = self.ty()?;
        // The type of a function with a variable number of arguments.
        self.tokens.skip_group();
        let callee = if self.tokens.eat("asm") {
            while ["sideeffect", "alignstack", "inteldialect"]
                .iter()
                .any(|word| self.tokens.eat(word))
            {}
            let text =
                |token| unescape(token).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
            let template = text(self.tokens.take())?;
            self.tokens.expect(",")?;
            Callee::Assembly { template, constraints: text(self.tokens.take())? }
        } else {
            Callee::Value(self.operand(Type::Pointer)?.operand)
        };
        self.tokens.expect("(")?;
        let arguments = self.list(")", |this| {
            if this.tokens.eat("metadata") {
                this.tokens.take();
                return Ok(None);
            }
            let (ty, promises) = (this.ty()?, this.attributes()?);
            Ok(Some((this.operand(ty)?, promises)))
        })?;
        // The attributes of the function say what it does, which is read from its body or its name.
        while self.tokens.peek().starts_with('#') {
            self.tokens.take();
        }
        let mut arguments = Vec::from_iter(arguments.into_iter().flatten());
        // In a bundle of `llvm.assume`, a pointer is as an argument that must not be null.
        if self.tokens.eat("[") {
            arguments.extend(self.list("]", |this| {
                this.tokens.expect("\"nonnull\"").and_then(|()| this.tokens.expect("("))?;
                let promises = Promises { nonnull: true, noundef: true, ..Promises::default() };
                this.typed()
                    .and_then(|pointer| this.tokens.expect(")").map(|()| (pointer, promises)))
            })?);
        }
        Ok(Operation::Call(Call { callee, arguments, returns }, flags))
    }
}

/// The operation, and the flags that it may have.
fn integer_opcode(opcode: &str) -> Option<(Binary, &'static str)> {
    let is_signed = opcode.starts_with(['s', 'a']);
    Some(match opcode {
        "add" => (Binary::Arithmetic(Arithmetic::Add), "nuw nsw"),
        "sub" => (Binary::Arithmetic(Arithmetic::Sub), "nuw nsw"),
        "mul" => (Binary::Arithmetic(Arithmetic::Mul), "nuw nsw"),
        "udiv" | "sdiv" => (Binary::Quotient { is_signed }, "exact"),
        "urem" | "srem" => (Binary::Remainder { is_signed }, ""),
        "shl" => (Binary::Shift(Shift::Left), "nuw nsw"),
        "lshr" | "ashr" => (Binary::Shift(Shift::Right { is_signed }), "exact"),
        "and" => (Binary::Bitwise(Bitwise::And), ""),
        "or" => (Binary::Bitwise(Bitwise::Or), "disjoint"),
        "xor" => (Binary::Bitwise(Bitwise::Xor), ""),
        _ => return None,
    })
}

fn float_opcode(opcode: &str) -> Option<Op> {
    Some(match opcode {
        "fneg" => Op::Neg,
        "fadd" => Op::Add,
        "fsub" => Op::Sub,
        "fmul" => Op::Mul,
        "fdiv" => Op::Div,
        "frem" => Op::Rem,
        _ => return None,
    })
}

fn cast_opcode(opcode: &str) -> Option<(Cast, &'static str)> {
    Some(match opcode {
        "trunc" => (Cast::Truncate, "nuw nsw"),
        "zext" => (Cast::Extend { is_signed: false }, "nneg"),
        "sext" => (Cast::Extend { is_signed: true }, ""),
        "fpext" | "fptrunc" => (Cast::FloatToFloat, FAST_MATH),
        "fptoui" | "fptosi" => (Cast::FloatToInteger { is_signed: opcode == "fptosi" }, ""),
        "uitofp" => (Cast::IntegerToFloat { is_signed: false }, "nneg nnan ninf nsz"),
        "sitofp" => (Cast::IntegerToFloat { is_signed: true }, FAST_MATH),
        "bitcast" | "ptrtoint" | "inttoptr" => (Cast::Bits, ""),
        _ => return None,
    })
}

impl Predicate {
    /// That of `icmp` or `fcmp`. No integers are unordered.
    pub fn named(word: &str) -> Option<Self> {
        let (kind, relation) = match word {
            "false" => ("o", "no"),
            "true" => ("u", "rd"),
            "eq" | "ne" => ("o", word),
            _ => word.split_at_checked(1)?,
        };
        let (less, equal, greater) = match relation {
            "no" => (false, false, false),
            "lt" => (true, false, false),
            "eq" => (false, true, false),
            "gt" => (false, false, true),
            "le" => (true, true, false),
            "ne" => (true, false, true),
            "ge" => (false, true, true),
            "rd" => (true, true, true),
            _ => return None,
        };
        matches!(kind, "o" | "u" | "s").then_some(Self {
            less,
            equal,
            greater,
            unordered: kind == "u",
            is_signed: kind == "s",
        })
    }
}
