//! From the command line's patterns and templates to a stream that replaces.

use std::cell::OnceCell;
use std::path::Path;

use pawl::bytes::{PerRule, Regex, RegexSet, ReplaceStream};
use pawl::{Error, Newline};

use super::args::{Args, Operands};
use crate::complaint::{complain, describe_regex_error};
use crate::invisible;
use crate::rules::{NO_RULES, Rule, RuleFile};

pub struct Rewriter<'a> {
    args: &'a Args,
    rules: Vec<Rule>,
    templates: Vec<Vec<u8>>,
    set: RegexSet,
    /// The same rules for files whose lines end in CRLF.
    crlf_set: OnceCell<Result<RegexSet, Error>>,
}

impl<'a> Rewriter<'a> {
    pub fn new(args: &'a Args, operands: &Operands<'_>) -> Result<Rewriter<'a>, String> {
        let mut rules = Vec::from_iter(operands.patterns.iter().map(|it| Rule::bare(it.to_vec())));
        args.file.iter().try_for_each(|path| read(args, path, &mut rules))?;
        if args.fixed_strings {
            rules.iter_mut().for_each(Rule::quote);
        }
        let regex = |rule: &Rule| {
            compile(args, rule, false).map_err(|it| at(rule, describe_regex_error(&it)))
        };
        let set: RegexSet = rules.iter().map(regex).collect::<Result<_, _>>()?;
        let own = |rule: &Rule| rule.written.template.as_ref().map(|it| it.as_bytes().to_vec());
        let mut templates =
            Vec::from_iter(rules.iter().map(|it| own(it).unwrap_or(operands.template.into())));
        if args.fixed_strings {
            let doubled = |&byte: &u8| std::iter::repeat_n(byte, 1 + usize::from(byte == b'$'));
            templates.iter_mut().for_each(|it| *it = it.iter().flat_map(doubled).collect());
        } else {
            check_templates(&rules, set.rules(), operands.template)?;
        }
        Ok(Rewriter { args, rules, templates, set, crlf_set: OnceCell::new() })
    }

    pub fn stream(&self, has_crlf: bool) -> Result<ReplaceStream<PerRule<&[Vec<u8>]>>, Error> {
        let again = || self.rules.iter().map(|rule| compile(self.args, rule, true)).collect();
        let set = if has_crlf {
            self.crlf_set.get_or_init(again).as_ref().map_err(Error::clone)?
        } else {
            &self.set
        };
        let templates = PerRule(&self.templates[..]);
        let stream = match set.rules() {
            [only] => only.replace_stream(templates),
            _ => set.replace_stream(templates),
        };
        Ok(stream.window(self.args.window))
    }

    pub fn describe(&self, error: &Error) -> String {
        let Error::Rule(failed) = error else { return describe_regex_error(error) };
        let origin = self.rules[failed.index()].clone().into_origin();
        let rule = origin.map_or(format!("pattern {}", failed.index() + 1), |it| it.describe());
        format!("no answer for {rule}: {}", describe_regex_error(failed.error()))
    }
}

/// What grep would only warn of is an error here, since it would leave secrets in or spoil files.
fn read(args: &Args, path: &Path, rules: &mut Vec<Rule>) -> Result<(), String> {
    let (first, name) = (rules.len(), path.display());
    let RuleFile { bad_lines, doubt } =
        args.options.read(path, &args.format, |rule| rules.push(rule))?;
    if let Some(bad) = bad_lines.first() {
        return Err(format!("{name}:{bad}"));
    } else if let Some((line, advice)) = doubt.filter(|_| !args.fixed_strings) {
        return Err(format!("{name}:{line}: {advice}"));
    }
    // A blank line would put the template between all characters.
    _ = rules.extract_if(first.., |rule| rule.written.pattern.is_empty()).count();
    let mut unseen = invisible::First::default();
    rules[first..].iter().for_each(|rule| unseen.add(rule));
    if let Some((line, invisible)) = unseen.get() {
        complain(format_args!("{name}:{line}: warning: {invisible}, and it has to match"));
    }
    if rules.len() == first { Err(format!("{name}: {NO_RULES}")) } else { Ok(()) }
}

fn compile(args: &Args, rule: &Rule, has_crlf: bool) -> Result<Regex, Error> {
    let mut builder = args.options.builder_for(&rule.written, &rule.written.pattern);
    if has_crlf {
        builder.newline(Newline::AnyCrLf);
    }
    if !args.options.untrusted {
        builder.limits(args.options.limits().output_size(usize::MAX));
    }
    builder.multi_line(true).build()
}

fn at(rule: &Rule, message: String) -> String {
    rule.clone().into_origin().map_or(message.clone(), |origin| format!("{origin}: {message}"))
}

/// A reference that no rule has a group for would give nothing, and so lose text.
fn check_templates(rules: &[Rule], regexes: &[Regex], usual: &[u8]) -> Result<(), String> {
    let mut sharing = Vec::new();
    for (rule, regex) in rules.iter().zip(regexes) {
        match &rule.written.template {
            Some(own) => check_template(own.as_bytes(), &[regex]).map_err(|it| at(rule, it))?,
            None => sharing.push(regex),
        }
    }
    if sharing.is_empty() { Ok(()) } else { check_template(usual, &sharing) }
}

fn check_template(template: &[u8], regexes: &[&Regex]) -> Result<(), String> {
    let has_group = |name: &str| {
        regexes.iter().any(|regex| match name.parse::<usize>() {
            Ok(number) => number < regex.captures_len(),
            Err(_) => regex.capture_names().any(|own| own == Some(name)),
        })
    };
    let references = pawl::bytes::regex!(r"\$\$|\$(?|\{([^}]*)\}|(\w+))|\\([1-9])");
    for found in references.captures_iter(template).flatten() {
        let text = |group| found.get(group).map(|it| String::from_utf8_lossy(it.as_bytes()));
        if let Some(name) = text(1).filter(|name| !has_group(name)) {
            return Err(format!(
                "the template names the group {name}, which the pattern does not have; \
                 write ${{1}}x for a group before a letter, and $$ for a dollar sign"
            ));
        } else if let Some(digit) = text(2).filter(|digit| has_group(digit)) {
            complain(format_args!(
                "warning: \\{digit} is plain text in a template; ${digit} is the group"
            ));
        }
    }
    Ok(())
}
