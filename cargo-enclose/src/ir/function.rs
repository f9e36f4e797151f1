//! Parses a function or a constant of a module.

use super::module::Module;
use super::operand::{Names, Parser};
use super::order::{Doom, Region, dooms, regions};
use super::syntax::{Instruction, Operand, Operation, Promises, Register, Typed};
use super::tokens::{Read, Tokens, bare, unknown};
use super::types::Type;

/// The linkages with which the linker cannot put another definition in the place of this one.
const LINKAGE: &str = "dso_local hidden internal linkonce_odr local_unnamed_addr private protected \
    unnamed_addr weak_odr";

pub struct Function {
    pub name: String,
    /// They are its first registers.
    pub parameters: Vec<(Type, Promises)>,
    pub returns: (Type, Promises),
    pub blocks: Vec<Vec<Instruction>>,
    /// For each register, whether a block other than its own reads it, or a `phi` defines it.
    pub escapes: Vec<bool>,
    /// The order in which to run the blocks.
    pub regions: Vec<Region>,
    /// For each block from which the function cannot return, why not.
    pub dooms: Vec<Option<Doom>>,
}

/// A constant that lies in memory.
pub struct Global {
    pub initializer: Typed,
    pub alignment: u64,
}

impl Parser<'_, '_> {
    fn linkage(&mut self) {
        while LINKAGE.split(' ').any(|word| self.tokens.eat(word)) {}
    }
}

impl Global {
    pub fn parse(module: &Module, name: &str) -> Read<Self> {
        let (text, names) =
            (module.symbol(name).ok_or_else(|| unknown(name))?, &mut Names::default());
        let mut parser = Parser::new(module, text, names);
        parser.tokens.take();
        parser.tokens.expect("=")?;
        parser.linkage();
        if !parser.tokens.eat("constant") {
            return Err(format!("the variable `{:#}`", rustc_demangle::demangle(name)));
        }
        let initializer = parser.typed()?;
        let mut alignment = initializer.ty.alignment();
        while !parser.tokens.peek().is_empty() {
            if parser.tokens.take() == "align" {
                alignment = parser.tokens.number()?;
            }
        }
        Ok(Self { initializer, alignment })
    }
}

impl Function {
    pub fn parse(module: &Module, name: &str) -> Read<Self> {
        let text = module.symbol(name).ok_or_else(|| unknown(name))?;
        let (header, body) = text.split_once('\n').ok_or_else(|| unknown(""))?;
        let names = &mut Names::default();
        let mut parser = Parser::new(module, header, names);
        parser.tokens.expect("define")?;
        parser.linkage();
        let promises = parser.attributes()?;
        let returns = (parser.ty()?, promises);
        parser.tokens.take();
        parser.tokens.expect("(")?;
        let parameters = parser.list(")", |this| {
            let (parameter, name) = ((this.ty()?, this.attributes()?), this.tokens.take());
            this.names.register(name);
            if name.starts_with('%') { Ok(parameter) } else { Err(unknown(name)) }
        })?;
        // An entry block with no name takes the first free number.
        let entry =
            names.registers.keys().filter(|name| name.parse::<usize>().is_ok()).count().to_string();
        let statements = statements(body, &entry);
        let names =
            &mut Names { registers: std::mem::take(&mut names.registers), ..Names::default() };
        names.labels =
            statements.iter().enumerate().map(|(label, block)| (block.0, label)).collect();

        let (mut blocks, mut reads) = (Vec::new(), Vec::new());
        for (_, texts) in &statements {
            let block =
                texts.iter().flat_map(|text| Parser::new(module, text, names).instruction());
            blocks.push(Vec::from_iter(block));
            reads.push(std::mem::take(&mut names.read));
        }
        if blocks.is_empty() {
            return Err("a function with no blocks".to_owned());
        }
        let (escapes, dooms) = (escapes(&blocks, &reads, names.registers.len()), dooms(&blocks));
        let (name, regions) =
            (format!("{:#}", rustc_demangle::demangle(name)), regions(&blocks, &dooms));
        Ok(Self { name, parameters, returns, blocks, escapes, regions, dooms })
    }
}

/// The name and the statements of each block. A statement goes on over the lines that are indented
/// further, and over the `]` that ends a `switch`. Debug records say nothing of what runs.
fn statements<'a>(body: &'a str, entry: &'a str) -> Vec<(&'a str, Vec<&'a str>)> {
    let (mut blocks, mut start, mut offset) = (Vec::<(_, Vec<_>)>::new(), 0, 0);
    for line in body.split_inclusive('\n') {
        let (first, end) = (Tokens::new(line).peek(), offset + line.len());
        let statement = blocks.last_mut().and_then(|block| block.1.last_mut());
        match statement.filter(|_| line.starts_with("   ") || first == "]") {
            _ if first.is_empty() || first.starts_with("#dbg_") => {}
            Some(statement) => *statement = &body[start..end],
            None if line.starts_with(' ') => {
                let mut block = blocks.pop().unwrap_or((entry, Vec::new()));
                block.1.push(line);
                blocks.push(block);
                start = offset;
            }
            None => {
                // Anything after a label is a statement that cannot be read.
                let mut tokens = Tokens::new(line);
                let is_plain = (tokens.take(), tokens.take(), tokens.take()) == (first, ":", "");
                blocks.push((bare(first), Vec::from_iter((!is_plain).then_some(line))));
                start = offset;
            }
        }
        offset = end;
    }
    blocks
}

fn escapes(blocks: &[Vec<Instruction>], reads: &[Vec<Register>], registers: usize) -> Vec<bool> {
    let (mut homes, mut escapes) = (vec![None; registers], vec![false; registers]);
    for (label, block) in blocks.iter().enumerate() {
        for instruction in block {
            let Some(register) = instruction.result else { continue };
            homes[register] = Some(label);
            escapes[register] = matches!(instruction.operation, Operation::Phi(..));
        }
    }
    for (label, registers) in reads.iter().enumerate() {
        for &register in registers {
            escapes[register] |= homes[register] != Some(label);
        }
    }
    // A `phi` reads on the way in, so also what its own block left on an earlier turn.
    for instruction in blocks.iter().flatten() {
        if let Operation::Phi(_, incoming) = &instruction.operation {
            for (value, _) in incoming {
                if let Operand::Local(register) = value.operand {
                    escapes[register] = true;
                }
            }
        }
    }
    escapes
}
