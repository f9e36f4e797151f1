//! Writes functions, each as a few of the expressions in `forms.txt`.

use crate::values::Random;
use cargo_enclose::contract::{Scalar, leaves_of};

const INTEGERS: [&str; 11] =
    ["i8", "i16", "i32", "i64", "i128", "u8", "u16", "u32", "u64", "u128", "usize"];
const FLOATS: [&str; 2] = ["f32", "f64"];

/// Ends the name of a function whose result the model may leave open.
pub const OPEN: &str = "_open";

type Type = &'static str;

#[derive(Clone, Copy)]
struct Form {
    kinds: [u8; 2],
    is_open: bool,
    text: &'static str,
}

fn forms() -> Vec<Form> {
    let is_form = |line: &&str| {
        !line.is_empty()
            && !line.starts_with('#')
            && (cfg!(target_arch = "x86_64") || !line.contains("sse!"))
    };
    let form = |line: &'static str| {
        let start = line.as_bytes();
        Form { kinds: [start[0], start[1]], is_open: start[2] == b'~', text: &line[4..] }
    };
    include_str!("forms.txt").lines().filter(is_form).map(form).collect()
}

fn scalar(ty: Type) -> Scalar {
    leaves_of(ty, "").expect("it is a number")[0].scalar
}

fn types(kind: u8) -> Vec<Type> {
    match kind {
        b'i' => INTEGERS.to_vec(),
        b's' => INTEGERS[..5].to_vec(),
        b'u' => INTEGERS[5..].to_vec(),
        b'f' => FLOATS.to_vec(),
        b'n' => [&INTEGERS[..], &FLOATS, &FLOATS].concat(),
        b'b' => vec!["bool"],
        _ => [types(b'n'), types(b'b')].concat(),
    }
}

/// The name and the source of one function for each form, in which other forms come before or after
/// it.
pub fn functions(seed: u64) -> Vec<(String, String)> {
    let (forms, mut random) = (forms(), Random::new(seed, "functions"));
    let others = Vec::from_iter(forms.iter().copied().filter(|form| !form.is_open));
    let function = |(place, &form): (usize, &Form)| {
        let mut own = Vec::from_iter((0..random.below(4)).map(|_| random.pick(&others)));
        own.insert(random.below(own.len() + 1), form);
        let name = format!("f{seed}_{place}{}", if form.is_open { OPEN } else { "" });
        let writer = Writer { random: &mut random, parameters: Vec::new(), locals: Vec::new() };
        let source = writer.function(&name, &own);
        (name, source)
    };
    forms.iter().enumerate().map(function).collect()
}

struct Writer<'a> {
    random: &'a mut Random,
    parameters: Vec<(String, Type)>,
    locals: Vec<(String, Type)>,
}

impl Writer<'_> {
    fn function(mut self, name: &str, forms: &[Form]) -> String {
        let mut body = String::new();
        for (place, form) in forms.iter().enumerate() {
            let types = form.kinds.map(|kind| self.ty(kind));
            body += &format!("    let v{place}: {} = {};\n", types[0], self.fill(form.text, types));
            self.locals.push((format!("v{place}"), types[0]));
        }
        // A local that is only read on the way leaves LLVM more to rewrite.
        let is_result = |(name, _): &&(String, Type)| {
            body.matches(&format!("({name})")).count() == 0 || self.random.one_in(2)
        };
        let (results, types): (Vec<_>, Vec<_>) =
            self.locals.iter().filter(is_result).cloned().unzip();
        let list = |item: fn(&(String, Type)) -> String| {
            Vec::from_iter(self.parameters.iter().map(item)).join(", ")
        };
        let numbers = self.parameters.iter().filter(|(_, ty)| *ty != "bool");
        let ranges = Vec::from_iter(numbers.map(|(name, _)| format!("{name} in -inf..inf")));
        format!(
            "#[enclose_macros::proof({})]\nfn {name}({}) -> ({},) {{\n{body}    ({},)\n}}\n",
            ranges.join(", "),
            list(|(name, ty)| format!("{name}: {ty}")),
            types.join(", "),
            results.join(", "),
        )
    }

    /// A type of a kind, and most often one that is in use.
    fn ty(&mut self, kind: u8) -> Type {
        let all = types(kind);
        let used = self.locals.iter().chain(&self.parameters).map(|(_, ty)| *ty);
        let used = Vec::from_iter(used.filter(|ty| all.contains(ty)));
        let is_new = used.is_empty() || self.random.one_in(3);
        self.random.pick(if is_new { &all } else { &used })
    }

    fn fill(&mut self, text: &str, [t, u]: [Type; 2]) -> String {
        let mut text = text.to_owned();
        while let Some((start, end)) = text.find('«').zip(text.find('»')) {
            let choices = Vec::from_iter(text[start + '«'.len_utf8()..end].split('¦'));
            let chosen = self.random.pick(&choices).to_owned();
            text.replace_range(start..end + '»'.len_utf8(), &chosen);
        }
        let mut pieces = text.split('$');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (hole, rest) = piece.split_at(1);
            filled += &match hole {
                "T" => t.to_owned(),
                "U" => u.to_owned(),
                "B" => format!("u{}", &t[1..]),
                "S" => format!("i{}", &t[1..]),
                "C" => format!("u{}", &u[1..]),
                "t" => self.operand(t),
                "u" => self.operand(u),
                "k" => self.constant(t),
                "l" => self.constant(u),
                "b" => self.operand("bool"),
                "s" => self.operand("u32"),
                "i" => self.operand("usize"),
                "c" => self.random.below(scalar(t).bits() as usize).to_string(),
                "d" => (1 + self.random.below(7)).to_string(),
                _ => panic!("`${hole}` in `{text}`"),
            };
            filled += rest;
        }
        filled
    }

    fn constant(&mut self, ty: Type) -> String {
        let slot = self.random.value(scalar(ty));
        match scalar(ty) {
            Scalar::Float(_) if self.random.one_in(20) => {
                format!("({ty}::{})", self.random.pick(&["INFINITY", "NEG_INFINITY", "NAN"]))
            }
            Scalar::Bool => (slot == 1).to_string(),
            scalar => format!("({}_{ty})", scalar.show(slot)),
        }
    }

    /// A local or a parameter, as a value of a type.
    fn operand(&mut self, ty: Type) -> String {
        if self.parameters.len() >= 2 && self.random.one_in(10) {
            return self.constant(ty);
        }
        let (name, own) = if !self.locals.is_empty() && self.random.one_in(2) {
            self.random.pick(&self.locals)
        } else if self.random.below(4) >= self.parameters.len() {
            let is_other = self.random.one_in(5) || (self.parameters.is_empty() && ty == "bool");
            let own = if is_other { self.ty(b'n') } else { ty };
            self.parameters.push((format!("p{}", self.parameters.len()), own));
            self.parameters[self.parameters.len() - 1].clone()
        } else {
            self.random.pick(&self.parameters)
        };
        match (own, ty) {
            _ if own == ty => format!("({name})"),
            (_, "bool") => {
                let relation = self.random.pick(&["<", ">", "<=", "!="]);
                format!("(({name}) {relation} {})", self.constant(own))
            }
            ("bool", _) => format!("(({name}) as u8 as {ty})"),
            _ => format!("(({name}) as {ty})"),
        }
    }
}
