// Exercises QuickJS's interpreter, compiler, collector, regular expressions and built-in objects.

let state = 1;
function random(bound) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) % bound;
}

function words(count) {
    const letter = () => "etaoinshrdlucméßλж"[random(1 + random(18))];
    return Array.from({ length: count }, () => Array.from({ length: 2 + random(6) }, letter).join(""));
}

const sections = {
    calls() {
        const fibonacci = (n) => (n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2));
        const adder = (a) => (b, ...[c = 1, { d } = { d: 2 }]) => a + b + c + d;
        let total = 0;
        for (let i = 0; i < size; i++) {
            total += fibonacci(22);
            for (let j = 0; j < 1000; j++) total += adder(i).call(null, ...[j, undefined]);
        }
        return [total];
    },

    numbers() {
        const composite = new Uint8Array(size * 20000);
        let primes = 0, bits = 0, x = 0.3;
        for (let i = 2; i < composite.length; i++) {
            if (!composite[i]) {
                primes++;
                for (let j = i * i; j < composite.length; j += i) composite[j] = 1;
            }
            bits = ((bits << 5) ^ (bits >>> 3) ^ (i * 2654435761)) | 0;
            x = 3.9 * x * (1 - x);
        }
        const printed = [];
        for (let i = 1; i < size * 300; i++) {
            const value = (random(1e6) / i) * Number(`1e${random(60) - 30}`);
            printed.push(value, value.toFixed(4), value.toExponential(9), value.toString(7), Math.fround(value));
        }
        return [primes, bits, x, digest(printed), 2 ** 53 + 1, 1 / -0, -7 % 3, parseInt("zz", 36), 5e-324];
    },

    bigints() {
        let factorial = 1n, residue = 3n;
        for (let i = 1n; i < size * 100; i++) factorial *= i;
        for (let i = 0; i < size * 1000; i++) residue = (residue * residue + 1n) % (2n ** 521n - 1n);
        return [digest(factorial / residue), BigInt.asIntN(70, -residue ^ (factorial >> 999n)), Number(residue)];
    },

    objects() {
        class Shape {
            static made = 0;
            #scale;
            constructor(scale) { this.#scale = scale; Shape.made++; }
            get area() { return this.#scale ** 2; }
        }
        class Box extends Shape {
            get area() { return 6 * super.area; }
        }
        const doubled = new Proxy({}, { get: (_, key) => key.length * 2 });
        let total = 0;
        for (let i = 0; i < size * 2000; i++) {
            const shape = i % 3 ? new Box(i % 10) : new Shape(i % 7);
            const cycle = { shape, [`key${i % 20}`]: i };
            cycle.self = { ...cycle, cycle };
            delete cycle.shape;
            for (const key in cycle.self) total += doubled[key];
            total += shape.area;
        }
        return [total, Shape.made];
    },

    collections() {
        const list = words(size * 1000), counts = new Map();
        for (const word of list) counts.set(word, (counts.get(word) ?? 0) + 1);
        const ranked = [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1));
        const floats = Float64Array.from(list, () => random(1e6) / 7).sort();
        const view = new DataView(floats.buffer);
        const short = new Set(list.filter((word) => word.length < 4));
        return [digest(ranked.flat()), digest(list.toSorted()), floats.reduce((a, b) => a + b),
                view.getInt16(803), view.getBigUint64(80, true), short.size];
    },

    text() {
        const text = words(size * 1500).join(" ");
        const swapped = text.replace(/(?<a>\p{L}+) (?<b>\p{L}+)/gu, "$<b>-$<a>");
        const titled = text.replace(/(?<=^| )./g, (first) => first.toUpperCase());
        return [digest(swapped), digest(titled.normalize("NFD")), [...text.matchAll(/(\w)\1+|E.*?T/gi)].length,
                digest(encodeURIComponent(text)), text.split(/[λж]\s/).length, text.lastIndexOf("tea")];
    },

    json() {
        const tree = (depth) => depth === 0
            ? [random(1000) / 8, `"é\n${random(99)}`, null, true][random(4)]
            : { depth, children: [tree(depth - 1), tree(depth - 1), tree(depth - 1)] };
        let hash = 0;
        for (let i = 0; i < size; i++) {
            const copy = JSON.parse(JSON.stringify(tree(7)), (key, value) => (key === "depth" ? -value : value));
            hash ^= digest(JSON.stringify(copy, null, 1));
        }
        const date = new Date(Date.UTC(2001, 13, 31, 25));
        return [hash, date.toJSON(), date.getUTCDay(), Date.parse("1969-07-20T20:17:40Z")];
    },

    compiler() {
        const operators = ["+", "-", "*", "&", "|", "^", ">>>", "&&", "||", "%", "<"];
        const expression = (depth) => depth === 0
            ? ["x", random(70000)][random(2)]
            : `(${expression(depth - 1)} ${operators[random(operators.length)]} ${expression(depth - 1)})`;
        let hash = 0;
        for (let i = 0; i < size * 40; i++) {
            hash ^= new Function("x", `for (let i of [1, 2]) x = ${expression(6)}; return x;`)(i);
        }
        return [hash];
    },

    async control() {
        function* naturals() { for (let i = 0; ; i++) yield i; }
        async function* checked(count) {
            for (const n of naturals().filter((n) => n % 3).take(count)) {
                try {
                    yield await (n % 5 ? n : Promise.reject(new RangeError(`no ${n}`)));
                } catch ({ message }) {
                    yield message.length;
                }
            }
        }
        let total = 0;
        for await (const n of checked(size * 1000)) total += n;
        const overflow = async () => (function recurse() { return 1 + recurse(); })();
        const failures = await Promise.allSettled([overflow(), (async () => null.x)(), (async () => eval("1 +"))()]);
        return [total, ...failures.map(({ reason }) => reason)];
    },
};

for (const [name, section] of Object.entries(sections)) print(name, (await section()).join(" "));
