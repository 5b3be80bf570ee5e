package testenv

// Hostile is text that would break out of markup, an attribute, a script or a
// format if it were not escaped. It only ever sets a variable.
const Hostile = `</script></title><b id=injected>"'&amp;%s<script>injected=1</script><!--]]>`
