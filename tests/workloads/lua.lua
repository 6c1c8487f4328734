-- Exercises Lua's virtual machine, compiler, collector and libraries. Nothing printed may depend
-- on addresses or on the order of a table's keys.
local size = ...
math.randomseed(42)
local random = math.random

local function section(name, body) print(name, body()) end

local function words(count)
  local list = {}
  for i = 1, count do
    local letters = {}
    for j = 1, random(2, 7) do letters[j] = 96 + random(random(26)) end
    list[i] = string.char(table.unpack(letters))
  end
  return list
end

section("calls", function()
  local function fibonacci(n) return n < 2 and n or fibonacci(n - 1) + fibonacci(n - 2) end
  local function countdown(n, sum) if n == 0 then return sum end return countdown(n - 1, sum + n) end
  local function spread(...) return select("#", ...) + select(-1, ...) end
  local total = 0
  for i = 1, size do
    total = total + fibonacci(23) + countdown(20000, i)
    for j = 1, 5000 do total = total + (function() return spread(i, nil, j) end)() end
  end
  return total
end)

section("integers", function()
  local composite, primes, state = {}, 0, 1
  for i = 2, size * 30000 do
    if not composite[i] then
      primes = primes + 1
      for j = i * i, size * 30000, i do composite[j] = true end
    end
    state = (state ~ state << 13 ~ state >> 7) * 31 + i // -3 + i % -7
  end
  return primes, state, math.mininteger // -1, math.maxinteger + 1, math.ult(1, -1), 2^53 | 0
end)

section("floats", function()
  local x, y, vx, vy, sum = 1.0, 0.0, 0.0, 1.1, 0
  for i = 1, size * 30000 do
    local pull = 1e-3 / math.sqrt(x * x + y * y) ^ 3
    vx, vy = vx - x * pull, vy - y * pull
    x, y = x + vx * 1e-3, y + vy * 1e-3
    sum = sum + x % 0.3 + y // 0.25 + math.floor(x * i)
  end
  return ("%a %.17g %e"):format(x, y, sum), 1 / 0, -0.0, math.maxinteger < 2^63,
    math.tointeger(2^62), tonumber("0x.8p1"), tonumber("zz", 36), math.fmod(-7, 3)
end)

section("tables", function()
  local list, counts, unique = words(size * 3000), {}, {}
  for _, word in ipairs(list) do counts[word] = (counts[word] or 0) + 1 end
  for word in pairs(counts) do unique[#unique + 1] = word end
  table.sort(list)
  table.sort(unique, function(a, b)
    if counts[a] ~= counts[b] then return counts[a] > counts[b] end
    return a < b
  end)
  local queue = table.move(list, 1, 100, 1, {})
  for i = 1, size * 1000 do table.insert(queue, i % 50 + 1, table.remove(queue)) end
  return digest(table.concat(list)), digest(table.concat(unique)), digest(table.concat(queue))
end)

section("strings", function()
  local text, doubled, packed = table.concat(words(size * 3000), " "), 0, {}
  for _ in text:gmatch("(%a)%1") do doubled = doubled + 1 end
  local titled = text:gsub("%f[%w](%l)(%w*)", function(head, tail) return head:upper() .. tail end)
  local swapped = text:gsub("(%w+) (%w+)", "(%2 (%1))"):gsub("%b()", "%0\n")
  for i = 1, size * 1000 do
    local record = string.pack(">i3<dzs2", -i, i / 7, tostring(i), utf8.char(i * 37 % 0xd000))
    packed[i] = ("%5d %-9.3f %q %s"):format(string.unpack(">i3<dzs2", record))
  end
  packed = table.concat(packed)
  return doubled, digest(titled:reverse()), digest(swapped), digest(packed), utf8.len(packed)
end)

section("metatables", function()
  local Vector = {}
  Vector.__index = Vector
  local function new(x, y) return setmetatable({ x = x, y = y }, Vector) end
  function Vector:norm() return self.x * self.x + self.y * self.y end
  function Vector.__add(a, b) return new(a.x + b.x, a.y + b.y) end
  function Vector.__unm(a) return new(-a.x, -a.y) end
  function Vector.__lt(a, b) return a:norm() < b:norm() end
  function Vector.__call(a, factor) return new(a.x * factor, a.y * factor) end
  function Vector.__tostring(a) return "(" .. a.x .. ", " .. a.y .. ")" end
  local sum = new(0, 0)
  for i = 1, size * 5000 do
    local step = new(i % 7, i % 5)(3)
    sum = sum + (sum < step and step or -step) + new(9, 6)
  end
  return tostring(sum)
end)

section("coroutines and errors", function()
  local total, closed = 0, 0
  local guard = setmetatable({}, { __close = function() closed = closed + 1 end })
  for _ = 1, size * 20 do
    for value in coroutine.wrap(function()
      for i = 1, 100 do
        local ok, problem = pcall(function()
          local _ <close> = guard
          coroutine.yield(i)
          if i % 3 == 0 then error({ code = i }) end
        end)
        if ok then goto continue end
        coroutine.yield(problem.code)
        ::continue::
      end
    end) do total = total + value end
  end
  local function overflow() return 1 + overflow() end
  return total, closed, select(2, pcall(overflow)), select(2, pcall(function() return guard.a.b end)),
    select(2, pcall(string.rep)), select(2, load("x = = 1", "=broken"))
end)

section("collector", function()
  local function tree(depth) return depth == 0 and {} or { tree(depth - 1), tree(depth - 1) } end
  local function count(node) return node[1] and 1 + count(node[1]) + count(node[2]) or 1 end
  local nodes, finalized, weak = 0, 0, setmetatable({}, { __mode = "k" })
  local mortal = { __gc = function() finalized = finalized + 1 end }
  for _, mode in ipairs({ "generational", "incremental" }) do
    collectgarbage(mode)
    for _ = 1, size do
      local root = setmetatable(tree(12), mortal)
      weak[root] = { root }
      nodes = nodes + count(root)
    end
  end
  collectgarbage()
  collectgarbage()
  return nodes, finalized, next(weak)
end)

section("compiler", function()
  local operators = { "+", "-", "*", "&", "|", "~", "and", "or" }
  local function expression(depth)
    if depth == 0 then return random(2) == 1 and "x" or tostring(random(-300, 70000)) end
    return ("(%s %s %s)"):format(expression(depth - 1), operators[random(#operators)], expression(depth - 1))
  end
  local total, bytes = 0, 0
  for i = 1, size * 60 do
    local source = ("local x = ... for i = 1, 3 do x = %s end return x"):format(expression(6))
    local binary = string.dump(assert(load(source)), i % 2 == 0)
    total, bytes = total ~ assert(load(binary, "binary", "b"))(i), bytes + #binary
  end
  return total, bytes
end)

section("system", function()
  local file <close> = assert(io.tmpfile())
  file:write(12, " ", 0.5, " 0x1F\nrest\n"):seek("set")
  local lines = 0
  debug.sethook(function() lines = lines + 1 end, "l")
  words(10)
  debug.sethook()
  return lines, debug.getinfo(words, "S").linedefined, os.date("!%Y-%m-%d %H:%M", 1e9),
    file:read("n", "n", "n", "l", "l")
end)
