// Any two methods of a board, subject by subject, under the link #compare=FIRST,SECOND.

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The test of leaderboard/standings/paired.py, with the very sign flips that Python uses. */
function pairedTest(ours, theirs, { better, flips, patterns, alpha, fewest, student }) {
  const differences = ours.map((value, at) => value - theirs[at]);
  const [count, total, sign] = [differences.length, sum(differences), better === "lower" ? 1 : -1];
  const [difference, bytes, sizes] = [total / count, atob(flips), differences.map(Math.abs)];
  const isFlipped = (bit) => (bytes.charCodeAt(bit >> 3) >> (7 - (bit % 8))) & 1;
  const [means, least] = [[], Math.abs(total) - 1e-12 * sum(sizes)];
  let asLarge = 0;
  for (let pattern = 0; pattern < patterns; pattern++) {
    const sides = [[], []];
    differences.forEach((value, at) => sides[isFlipped(pattern * count + at)].push(value));
    asLarge += Math.abs(sum(sides[0]) - sum(sides[1])) >= least;
    for (const side of sides) if (side.length) means.push(sum(side) / side.length);
  }
  const wins = differences.filter((value) => sign * value < 0).length;
  const losses = differences.filter((value) => sign * value > 0).length;
  const found = { difference, p: asLarge / patterns, wins, losses, subjects: count, verdict: "unclear" };
  if (count < fewest) return found;

  means.sort((a, b) => a - b);
  const place = Math.max(1, Math.floor(alpha * patterns));
  let [low, high] = [means[place - 1], means.at(-place)];
  if (count === fewest) {
    const variance = sum(differences.map((value) => (value - difference) ** 2)) / (count - 1);
    const margin = student * Math.sqrt(variance / count);
    [low, high] = [Math.min(low, difference - margin), Math.max(high, difference + margin)];
  }
  if (Math.max(low, -high) > 1e-9 * Math.max(...sizes)) found.verdict = sign * difference < 0 ? "better" : "worse";
  return { ...found, low, high };
}

/** As `wording.number` writes it. */
function numberText(value) {
  const size = Math.abs(value);
  const text = size.toFixed(size < 1 ? 3 : Math.max(0, 2 - Math.floor(Math.log10(size))));
  return value < 0 && Number(text) ? `−${text}` : text;
}

const signedText = (value) => `${value > 0 ? "+" : ""}${numberText(value)}`;

function verdictText(test, first, second, { fewest }) {
  if (test.subjects < fewest) return `There are too few subjects to tell which is better: the test needs ${fewest}.`;
  if (test.verdict === "unclear") return `These subjects do not show whether ${first.name} or ${second.name} is better.`;
  return `${first.name} is ${test.verdict} than ${second.name}.`;
}

function summaryList(test, first, second, ranking) {
  const mean = (method) => `${method.label}: ${numberText(sum(method.values) / test.subjects)} ${ranking.unit}`;
  const interval = "low" in test ? ` [${numberText(test.low)}, ${numberText(test.high)}]` : "";
  const ties = test.subjects - test.wins - test.losses;
  const facts = {
    [`Mean ${ranking.label}`]: `${mean(first)}; ${mean(second)} (${ranking.better} is better)`,
    [`Difference${interval && " [95 % CI]"}`]: `${signedText(test.difference)}${interval} ${ranking.unit}`,
    "Subjects won": `${first.name} ${test.wins}, ${second.name} ${test.losses}, tied ${ties}`,
    "Two-sided p": Number(test.p.toPrecision(3)).toString(),
  };
  const items = Object.entries(facts).flatMap(([name, text]) => [element("dt", {}, name), element("dd", {}, text)]);
  const list = element("dl", {}, ...items);
  Object.assign(list.dataset, test);
  return list;
}

function subjectTable(first, second, { subjects, better }) {
  const [both, sign] = [[...first.values, ...second.values], better === "lower" ? 1 : -1];
  const [low, high] = [Math.min(...both), Math.max(...both)];
  const percent = (value) => (high > low ? (100 * (value - low)) / (high - low) : 50);
  const mark = (className, from, to = from) =>
    element("i", { className, style: `left: ${percent(Math.min(from, to))}%; right: ${100 - percent(Math.max(from, to))}%` });
  const score = (own, other) => element("td", { className: sign * (own - other) < 0 ? "number won" : "number" }, numberText(own));
  const pairs = subjects.map((name, at) => [name, first.values[at], second.values[at]]);
  pairs.sort(([, a, b], [, c, d]) => Math.abs(c - d) - Math.abs(a - b));
  const rows = pairs.map(([name, a, b]) =>
    element("tr", {},
      element("th", { scope: "row" }, name),
      score(a, b), score(b, a), element("td", { className: "number" }, signedText(a - b)),
      element("td", { className: "winner" }, a === b ? "tie" : (sign * (a - b) < 0 ? first : second).name),
      element("td", { className: "drawn" }, element("span", {}, mark("gap", a, b), mark("second", b), mark("first", a))),
    ),
  );
  const heading = (className, ...children) => element("th", { scope: "col", className }, ...children);
  const headings = element("tr", {},
    heading("", "Subject"),
    heading("number first", first.name), heading("number second", second.name), heading("number", "Difference"),
    heading("winner", "Winner"),
    heading("drawn", element("span", {}, ...[low, high].map((end) => element("small", {}, numberText(end))))),
  );
  const caption = element("caption", {}, `All ${subjects.length} subjects, with the largest difference first. The better score is bold.`);
  return element("table", { className: "plain" }, caption, element("thead", {}, headings), element("tbody", {}, ...rows));
}

function startComparing(section, rankings) {
  const form = section.querySelector("form");
  const { first, second, metric } = form.elements;

  function show() {
    const ranking = rankings.find((one) => one.metric === view.get("metric")) ?? rankings[0];
    const { methods } = ranking;
    // A name may hold a comma itself, so the address is matched whole.
    const asked = new URLSearchParams(location.hash.slice(1)).get("compare");
    const named = methods.flatMap((a) => methods.map((b) => [a, b])).find(([a, b]) => `${a.name},${b.name}` === asked);
    const [a, b] = named ?? [...methods].sort((one, other) => other.ranked - one.ranked);
    for (const [select, chosen] of [[first, a], [second, b]]) {
      select.replaceChildren(...methods.map((one) => new Option(one.label, one.name, false, one === chosen)));
    }
    metric.value = ranking.metric;
    const test = pairedTest(a.values, b.values, ranking);
    const warning = `This link names a method that has no score here, so two others are shown.`;
    section.querySelector(".finding").replaceChildren(
      ...(asked && !named ? [element("p", { className: "notice" }, warning)] : []),
      element("p", { className: "conclusion" }, a === b ? "Choose two different methods." : verdictText(test, a, b, ranking)),
      summaryList(test, a, b, ranking),
    );
    section.querySelector(".pairs").replaceChildren(subjectTable(a, b, ranking));
    form.querySelector("a").hash = `compare=${[a, b].map((one) => encodeURIComponent(one.name))}`;
    form.querySelector("a").search = location.search;
  }

  function follow() {
    if (!location.hash.startsWith("#compare=")) return;
    show();
    section.scrollIntoView();
  }

  form.onchange = () => {
    remember("metric", metric.selectedIndex ? metric.value : "");
    history.replaceState(null, "", `#compare=${[first.value, second.value].map(encodeURIComponent)}`);
    show();
  };
  form.hidden = false;
  addEventListener("hashchange", follow);
  show();
  follow();
}

/** Selecting a dot, or a name in the list, marks that subject in every row and gives its scores. */
function startPicking(section, { subjects, methods }) {
  const select = section.querySelector("select");
  const rows = [...section.querySelectorAll("tbody tr")];
  const dots = (row) => row.querySelector(".people").getAttribute("d").split("M").slice(1);
  select.parentElement.hidden = false;
  select.onchange = () => {
    const at = select.selectedIndex - 1;
    section.querySelector("th.chosen").textContent = subjects[at] ?? "Subject";
    rows.forEach((row, place) => {
      row.querySelector("td.chosen").textContent = at < 0 ? "" : numberText(methods[place].values[at]);
      row.querySelector(".picked").setAttribute("d", at < 0 ? "" : `M${dots(row)[at]}`);
    });
  };
  for (const row of rows) {
    row.querySelector(".bar").onclick = ({ clientX, clientY }) => {
      const box = row.querySelector(".mark").getBoundingClientRect();
      const distances = dots(row).map((dot) => {
        const [across, down] = dot.split(" ").map((text) => parseFloat(text) / 100);
        return Math.hypot(box.left + across * box.width - clientX, box.top + down * box.height - clientY);
      });
      select.selectedIndex = 1 + distances.indexOf(Math.min(...distances));
      select.onchange();
    };
  }
}

const comparison = document.getElementById("compare");
if (comparison) {
  const rankings = JSON.parse(comparison.querySelector("script").textContent);
  const strips = document.getElementById("subjects");
  startComparing(comparison, rankings);
  if (strips) startPicking(strips, rankings[0]);
}
