<?php
// Prints what each preg_ function gives, so that two libraries can be compared.
// usage: php preg.php PATTERNS TEXT

function show(string $label, mixed $result): void
{
    $flags = JSON_INVALID_UTF8_SUBSTITUTE | JSON_UNESCAPED_UNICODE | JSON_THROW_ON_ERROR;
    echo $label, ' ', json_encode($result, $flags), ' ', preg_last_error_msg(), "\n";
}

$text = file_get_contents($argv[2]);
$lines = explode("\n", $text);
foreach (file($argv[1], FILE_IGNORE_NEW_LINES) as $pattern) {
    foreach (['', 'm', 'imu', 'sU', 'AD'] as $modifiers) {
        $re = "~$pattern~$modifiers";
        $found = preg_match($re, $text, $groups, PREG_OFFSET_CAPTURE | PREG_UNMATCHED_AS_NULL, 7);
        show("match $re", [$found, $groups]);
        show("match_all $re", [preg_match_all($re, $text, $groups, PREG_SET_ORDER), $groups]);
        show("replace $re", [preg_replace($re, '<$1|\0>', $text, -1, $count), $count]);
        show("callback $re", preg_replace_callback($re, fn ($groups) => count($groups), $text, 5));
        show("split $re", preg_split($re, $text, -1, PREG_SPLIT_DELIM_CAPTURE | PREG_SPLIT_NO_EMPTY));
        show("grep $re", array_keys(preg_grep($re, $lines)));
        show("filter $re", preg_filter($re, '', $lines, 1));
    }
}

show('marks', [preg_match_all('/\d+(*:number)|\w+(*:word)/', '12 monkeys', $groups), $groups]);
show('duplicate names', [preg_match('/(?<n>a)|(?<n>b)/J', 'b', $groups), $groups]);
show('empty matches', preg_split('//u', "añ\r\nb"));
show('zero bytes', preg_replace("/\0+/", '-', "a\0\0b"));
show('nested', preg_replace_callback('/\w+/', fn ($m) => preg_replace('/\w+/', '[$0]', $m[0]), 'a bc'));
show('invalid UTF-8', preg_match('/./u', "\xff"));
show('inside a character', preg_match('/./u', 'é', $groups, 0, 1));
show('past the end', preg_match('/./', 'a', $groups, 0, 5));
show('bad pattern', @preg_match('/(a/', 'a'));
// The words of a message are Pawl's own; the offset is PCRE2's.
show('its offset', strstr(error_get_last()['message'], 'at offset'));
ini_set('pcre.backtrack_limit', '10');
show('limit', preg_match('/^(aa+)\1+$/', str_repeat('a', 2003)));
