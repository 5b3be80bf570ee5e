// The table of a batch. A row is its cells and then its link. Only one page of
// rows is in the document, so sorting and filtering stay quick.
const PAGE = 200, $ = id => document.getElementById(id);
const rows = JSON.parse($('rows').textContent), headers = [...document.querySelectorAll('th')];
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const isNumber = text => /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text);
const numeric = headers.map((_, c) => c > 1 && rows.some(row => row[c]) && rows.every(row => !row[c] || isNumber(row[c])));
const collator = new Intl.Collator('en', {numeric: true});
let shown = rows, first = 0, wanted = null;

function cell(row, c) {
  const td = make('td', {className: numeric[c] ? 'number' : row[c].length > 40 ? 'long' : ''}), link = row.at(-1);
  if (c === 0 && link) {
    td.append(make('a', {href: link, textContent: row[c]}));
  } else if (c === 1) {
    const known = ['solved', 'fitted', 'infeasible', 'unknown', 'failed'].includes(row[c]);
    td.append(make('span', {className: known ? `status ${row[c]}` : 'status', textContent: row[c]}));
  } else {
    td.textContent = row[c];
  }
  return td;
}

function show(start) {
  first = start;
  const page = shown.slice(first, first + PAGE), count = n => n.toLocaleString('en');
  document.querySelector('tbody').replaceChildren(...page.map(row => {
    const tr = make('tr');
    tr.append(...headers.map((_, c) => cell(row, c)));
    return tr;
  }));
  $('range').textContent = page.length ? `${count(first + 1)}–${count(first + page.length)} of ${count(shown.length)}` : 'No jobs';
  $('previous').disabled = first === 0;
  $('next').disabled = first + PAGE >= shown.length;
}

function filter() {
  const words = $('filter').value.toLowerCase().split(/\s+/).filter(Boolean);
  shown = rows.filter(row => (wanted === null || row[1] === wanted) &&
    words.every(word => (row.text ??= row.slice(0, -1).join('\n').toLowerCase()).includes(word)));
  show(0);
}

// sort puts numbers before text, and empty cells last in both directions.
function sort(c) {
  const sign = headers[c].getAttribute('aria-sort') === 'ascending' ? -1 : 1;
  headers.forEach(th => th.removeAttribute('aria-sort'));
  headers[c].setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');
  for (const row of rows) row.kind = row[c] === '' ? 2 : isNumber(row[c]) ? 0 : 1;
  rows.sort((a, b) => a.kind - b.kind || sign * (!a.kind && a[c] - b[c] || collator.compare(a[c], b[c])));
  filter();
}

const counts = new Map([[null, rows.length]]);
for (const row of rows) counts.set(row[1], (counts.get(row[1]) ?? 0) + 1);
for (const [name, count] of counts) {
  const button = make('button', {textContent: `${name ?? 'all'} ${count.toLocaleString('en')}`});
  button.setAttribute('aria-pressed', name === null);
  button.onclick = () => {
    wanted = name;
    for (const other of $('statuses').children) other.setAttribute('aria-pressed', other === button);
    filter();
  };
  $('statuses').append(button);
}
headers.forEach((th, c) => {
  th.onclick = () => sort(c);
  th.classList.toggle('number', numeric[c]);
});
$('filter').oninput = filter;
$('previous').onclick = () => show(first - PAGE);
$('next').onclick = () => show(first + PAGE);
filter();
