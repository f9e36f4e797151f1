//! What is asked of the text, and which texts it can be asked of.

use enclose_runtime::error::Error;
use enclose_runtime::problem::End;
use enclose_runtime::syntax::{self, Kind, Parsed};

#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    /// A range or a verdict, as the text has it.
    AsWritten,
    Optimum(End),
    Solutions,
}

impl Question {
    /// Reads the text, and refuses one that does not suit the question.
    pub fn parse(self, text: &str) -> Result<Parsed, Error> {
        let flag = match self {
            Self::AsWritten => return syntax::parse(text),
            Self::Solutions => return syntax::parse_system(text),
            Self::Optimum(End::Min) => "--minimize",
            Self::Optimum(End::Max) => "--maximize",
        };
        let parsed = syntax::parse(text)?;
        let advice = match parsed.kind {
            Kind::Range | Kind::System => return Ok(parsed),
            Kind::Ranges => "a list: write one of them, or leave the flag out to bound them all",
            Kind::Claim => {
                "a claim: write a number after `=>` and any constraints after `where`, \
                 or leave the flag out to decide the claim"
            }
        };
        let message = format!("`{flag}` takes one expression, but this is {advice}");
        Err(parsed.error_at_outputs(text, message))
    }
}
