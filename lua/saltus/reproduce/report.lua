-- report.html: one file that needs no other, with the figures inside it.
local core = require "saltus.core"
local Paper = require "saltus.reproduce.record"
local render = require("saltus.table.methods").render
local text = require "saltus.table.text"

local html = text.html

local MOST_ROWS, MOST_ROWS_UNFOLDED = 400, 40

local STYLE = [[
body { font: 16px/1.5 system-ui, sans-serif; color: #1d2329; background: #fff; max-width: 64rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1, h2, h3 { line-height: 1.25 }
h2 { margin: 3.5rem 0 .3rem; padding-top: 1rem; border-top: 2px solid }
h3 { margin: 2.2rem 0 .5rem }
a { color: #0b5fa5 }
.minor, figcaption { color: #545e68; font-size: .9rem }
.question { font-size: 1.1rem; border-left: 4px solid #0b5fa5; padding-left: 1rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: .875rem; font-variant-numeric: tabular-nums; margin: .5rem 0;
  border-block: 1.5px solid }
thead { border-bottom: 1px solid }
th, td { padding: .12rem .55rem; text-align: right; white-space: nowrap }
.text { text-align: left }
tbody tr:nth-child(even) { background: #f4f6f8 }
details { margin: 1rem 0 }
summary { cursor: pointer }
.claim { display: grid; grid-template-columns: 8.2rem minmax(0, 1fr); gap: .7rem; margin: .4rem 0;
  align-items: baseline }
.verdict { font-size: .8rem; font-weight: 600; text-align: center; border-radius: 4px; padding: .1rem }
.agrees { background: #dcf2e3; color: #14532d }
.erratum { background: #fdecc8; color: #713f12 }
.not { background: #e3e7f8; color: #2d3585 }
.FAILED { background: #b91c1c; color: #fff }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr));
  gap: 1.2rem; margin: 1.2rem 0 }
figure { margin: 0 }
img { width: 100% }
]]

local PREFACE = [[
<p>Every verdict comes from a comparison made in this run of saltus %s%s.
<b>Agrees</b>: our numbers bear the claim out. <b>Erratum</b>: what is printed is wrong.
<b>Not reproducible</b>: the text does not lead to it. <b>Failed</b>: our computation missed its check.</p>]]

local function base64(bytes)
  local alphabet, pairs_of = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", {}
  for i = 0, 4095 do
    pairs_of[i] = string.char(alphabet:byte((i >> 6) + 1), (alphabet:byte((i & 63) + 1)))
  end
  local missing, parts = -#bytes % 3, {}
  bytes = bytes .. ("\0"):rep(missing)
  for at = 1, #bytes, 3 do
    local bits = string.unpack(">I3", bytes, at)
    parts[#parts + 1] = pairs_of[bits >> 12] .. pairs_of[bits & 4095]
  end
  return table.concat(parts):sub(1, -missing - 1) .. ("="):rep(missing)
end

local show = {}

function show.section(item)
  return ("<h3>%s</h3>"):format(html(item.title))
end

function show.note(item)
  return ("<p>%s</p>"):format(html(item.text))
end

function show.claim(item)
  return ('<div class=claim><span class="verdict %s">%s</span>'
    .. "<span>%s<br><span class=minor>%s</span></span></div>")
    :format(item.verdict:match("%a+"), item.verdict, html(item.claim), html(item.evidence))
end

function show.table(item, paper)
  local count, seen = #item.table, 0
  local head = item.table:where(function()
    seen = seen + 1
    return seen <= MOST_ROWS
  end)
  local extent = (count > MOST_ROWS and ("the first %d of "):format(MOST_ROWS) or "") .. count .. " rows"
  return ("<details%s><summary>%s <span class=minor>%s/%s, %s</span></summary>"
    .. "<div class=scroll>%s</div></details>"):format(count <= MOST_ROWS_UNFOLDED and " open" or "",
    html(item.caption), html(paper.name), item.file, extent, render(head, "html"))
end

function show.figure(item)
  local image = "<p class=minor>Not drawn, because gnuplot is not installed.</p>"
  if item.path then
    image = ('<img alt="%s" src="data:image/%s;base64,%s">'):format(html(item.caption),
      item.format == "svg" and "svg+xml" or "png", base64(core.read_file(item.path)))
  end
  return ("<figure>%s<figcaption>%s</figcaption></figure>"):format(image, html(item.caption))
end

local function add_overview(page, papers)
  table.insert(page, "<div class=scroll><table><thead><tr><th class=text>paper<th>"
    .. table.concat(Paper.verdicts, "<th>") .. "<th>seconds<tbody>")
  for i, paper in ipairs(papers) do
    table.insert(page, ('<tr><td class=text><a href="#paper%d">%s</a>'):format(i, html(paper.name)))
    for _, verdict in ipairs(Paper.verdicts) do
      local count = paper.counts[verdict]
      table.insert(page, (verdict == "FAILED" and count > 0 and "<td class=FAILED>" or "<td>") .. count)
    end
    table.insert(page, "<td>" .. text.number(paper.seconds, "%.1f"))
  end
  table.insert(page, "</table></div>")
end

local function add_paper(page, paper, number)
  local about = paper.about
  table.insert(page, ("<h2 id=paper%d>%s</h2>\n<p class=minor>%s</p>\n<p class=question>%s</p>"):format(
    number, html(about.title), html(about.authors or ""), html(about.question or "")))
  for i, item in ipairs(paper.items) do
    local function is_figure(at) return paper.items[at] and paper.items[at].kind == "figure" end
    if is_figure(i) and not is_figure(i - 1) then table.insert(page, "<div class=figures>") end
    table.insert(page, show[item.kind](item, paper))
    if is_figure(i) and not is_figure(i + 1) then table.insert(page, "</div>") end
  end
end

return function(papers, full)
  local page = {
    "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>",
    '<meta name=viewport content="width=device-width">',
    "<title>saltus: papers reproduced</title>\n<style>\n" .. STYLE .. "</style>\n<h1>Papers reproduced</h1>",
    PREFACE:format(html(core.version()),
      full and ", with --full" or ", without the largest cases that --full adds"),
  }
  add_overview(page, papers)
  for number, paper in ipairs(papers) do add_paper(page, paper, number) end
  return table.concat(page, "\n") .. "\n</html>\n"
end
