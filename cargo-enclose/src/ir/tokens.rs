//! The tokens of one statement.

/// Why a statement cannot be read.
pub type Read<T> = Result<T, String>;

const PUNCTUATION: &[u8] = b"()[]{}<>,=*:";

/// Words, punctuation, and quoted strings with their sigils, but no comments.
#[derive(Clone)]
pub struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    /// The next token, which is empty at the end. A quote inside a string is always written `\22`.
    pub fn take(&mut self) -> &'a str {
        self.skip_comments();
        let bytes = self.rest.as_bytes();
        let is_end =
            |byte: &u8| byte.is_ascii_whitespace() || PUNCTUATION.contains(byte) || *byte == b'"';
        let end = match bytes.iter().position(is_end) {
            Some(quote) if bytes[quote] == b'"' => memchr::memchr(b'"', &bytes[quote + 1..])
                .map_or(bytes.len(), |length| quote + length + 2),
            Some(end) => end.max(1),
            None => bytes.len(),
        };
        let (token, rest) = self.rest.split_at(end);
        self.rest = rest;
        token
    }

    /// Moves past spaces and comments. A `/*` with no end stays, as a word that nothing reads.
    fn skip_comments(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.starts_with(';') {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            } else if let Some(comment) = self.rest.strip_prefix("/*")
                && let Some((_, rest)) = comment.split_once("*/")
            {
                self.rest = rest;
            } else {
                return;
            }
        }
    }

    pub fn peek(&self) -> &'a str {
        self.clone().take()
    }

    pub fn eat(&mut self, wanted: &str) -> bool {
        let is_there = self.peek() == wanted;
        if is_there {
            self.take();
        }
        is_there
    }

    pub fn expect(&mut self, wanted: &str) -> Read<()> {
        if self.eat(wanted) { Ok(()) } else { Err(unknown(self.peek())) }
    }

    pub fn number<T: std::str::FromStr>(&mut self) -> Read<T> {
        let token = self.take();
        token.parse().map_err(|_| unknown(token))
    }

    /// Takes a comma that more operands follow, rather than metadata.
    pub fn eat_comma(&mut self) -> bool {
        let mut ahead = self.clone();
        ahead.eat(",") && !ahead.peek().starts_with('!') && self.eat(",")
    }

    /// Moves past a group in parentheses, if one is next.
    pub fn skip_group(&mut self) {
        let mut depth = u32::from(self.eat("("));
        while depth > 0 {
            match self.take() {
                "(" => depth += 1,
                ")" | "" => depth -= 1,
                _ => {}
            }
        }
    }
}

pub fn unknown(token: &str) -> String {
    if token.is_empty() { "a statement that ends early".to_owned() } else { format!("`{token}`") }
}

/// A name without its sigil and its quotes.
pub fn bare(token: &str) -> &str {
    token.strip_prefix(['%', '@']).unwrap_or(token).trim_matches('"')
}

/// The bytes of a quoted string.
pub fn unescape(token: &str) -> Read<Vec<u8>> {
    let inner = token.split('"').nth(1).ok_or_else(|| unknown(token))?;
    let (mut bytes, mut rest) = (Vec::new(), inner.as_bytes());
    while let [first, later @ ..] = rest {
        let digit = |byte: &u8| char::from(*byte).to_digit(16).ok_or_else(|| unknown("\\"));
        let byte;
        (byte, rest) = match (first, later) {
            (b'\\', [b'\\', later @ ..]) => (b'\\', later),
            (b'\\', [high, low, later @ ..]) => ((digit(high)? * 16 + digit(low)?) as u8, later),
            _ => (*first, later),
        };
        bytes.push(byte);
    }
    Ok(bytes)
}
