// Archives as the real tar and zip make them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { ArchiveError, Image, Job, type ImageOptions } from "sandtree";

import { describeTree, PACKAGE, savedByRust, scratch, sh } from "./support.js";

const LONG = "long-".repeat(15);

/** Makes an archive of a sample tree. The command writes it to standard output. */
function archive(command: string, more = "") {
  const sample = `
    umask 022; mkdir -p tree/dir/${LONG}/${LONG} tree/empty; cd tree
    echo text > dir/é; echo deep > dir/${LONG}/${LONG}/file; seq 50000 > numbers; : > nothing; chmod 750 numbers
    ln -s dir/é link; find . -exec touch -h -d @1000000000 {} +`;
  return sh(scratch(), `${sample}\n${more}\n${command}`);
}

const load = async (...images: Uint8Array[]) => (await Job.create({ bare: true, images })).fs;
const zip = (options = "") => `zip -qry ${options} ../a.zip . && cat ../a.zip`;

const FORMS = {
  ustar: "tar -c --format=ustar .",
  pax: "tar -c --format=pax --pax-option=comment=global .",
  "old GNU": "tar -c --format=oldgnu *",
  "absolute names": "tar -cP --transform 's,^,/,S' *",
  "tar.gz": "tar -cz .",
  "tar.zst": "tar -c . | zstd -q",
  "tar.zst in frames of odd sizes": "tar -cf ../a .; head -c 13 ../a | zstd -q; tail -c +14 ../a > ../b; zstd -qc ../b",
  "tar.xz": "tar -cJ .",
  "tar.bz2": "tar -cj .",
  zip: zip(),
  zip64: zip("-fz"),
  "stored zip": zip("-0"),
  "zip after a preamble": `echo '#!/bin/sh'; ${zip()}`,
  "tar.gz in several members": "tar -c . | split -b 20000 --filter=gzip",
  // Some builds of zip cannot write a link to a pipe.
  "streamed zip": "zip -qr - . -x link | cat > ../a.zip && zip -qgy ../a.zip link && cat ../a.zip",
};

test("every form of archive gives the same tree", async () => {
  const shown = ["mode", "size", "mtimeMs"] as const;
  const expected = describeTree(await load(archive("tar -c --format=gnu .")), shown);
  assert.deepEqual(expected["/dir/é"], { mode: 0o100644, size: 5, mtimeMs: 1e12, contents: "text\n" });
  assert.equal(Object.keys(expected).length, 9);
  for (const [form, command] of Object.entries(FORMS)) {
    assert.deepEqual({ form, tree: describeTree(await load(archive(command)), shown) }, { form, tree: expected });
  }
});

test("the Rust host makes the same tree of each form", async () => {
  const more = "ln numbers again; mkdir __MACOSX; touch __MACOSX/._a .wh.tmp; touch -d @1234567891.5 nothing";
  for (const [form, command] of Object.entries(FORMS)) {
    const bytes = archive(command, more);
    const saved = (await Job.create({ clock: 5, images: [bytes] })).save();
    assert.ok(savedByRust({ images: [bytes], options: ["--clock", "5"] }).whole.equals(saved), form);
  }
});

test("hard links are one file, and names and targets are bytes of any length", async () => {
  const more = `ln numbers again; ln -s ${LONG}${LONG} far; echo odd > "$(printf 'a\\377')"; mkfifo pipe; touch -d @-5 nothing`;
  for (const format of ["gnu", "pax"]) {
    const fs = await load(archive(`tar -c --format=${format} --owner=4000000000 .`, more));
    fs.writeFileSync("/again", "shared");
    assert.deepEqual([fs.readFileSync("/numbers", "utf8"), fs.statSync("/numbers").nlink], ["shared", 2]);
    assert.deepEqual(
      [fs.readlinkSync("/far"), fs.readFileSync(Uint8Array.of(0x61, 0xff), "utf8")],
      [LONG + LONG, "odd\n"],
    );
    assert.deepEqual(
      [fs.statSync("/pipe").isFIFO(), fs.statSync("/nothing").mtimeMs, fs.statSync("/").uid],
      [true, -5000, 4e9],
    );
  }
});

test("sparse files keep their holes, in each of GNU's forms", async () => {
  const more =
    "for n in $(seq 30); do echo $n | dd of=holes bs=1M seek=$n conv=notrunc status=none; done; truncate -s 20G holes";
  for (const form of [
    "--format=gnu",
    ...["0.0", "0.1", "1.0"].map((version) => `--format=pax --sparse-version=${version}`),
  ]) {
    const job = await Job.create({ images: [archive(`tar -cS ${form} holes nothing`, more)] });
    const buffer = Buffer.alloc(5);
    job.fs.readSync(job.fs.openSync("/holes"), buffer, 0, 5, 29 * 2 ** 20 - 1);
    assert.deepEqual([buffer.toString(), job.fs.statSync("/holes").size], ["\x0029\n\0", 20 * 2 ** 30], form);
    assert.ok(job.fs.existsSync("/nothing") && job.save().length < 4 << 20);
  }
});

test("directories need no entries, and of a name that comes twice the later counts", async () => {
  const fs = await load(archive("tar -cf ../a dir/é; echo later > dir/é; tar -rf ../a dir/é; cat ../a"));
  assert.deepEqual(
    [fs.statSync("/dir").mode, fs.readdirSync("/dir"), fs.readFileSync("/dir/é", "utf8")],
    [0o40755, ["é"], "later\n"],
  );
});

test("a zip from Windows has backslashes and code page 437", async () => {
  const bytes = sh(scratch(), "echo text > d_X; zip -qX a.zip d_X; cat a.zip");
  for (let at; (at = bytes.indexOf("d_X")) >= 0;) bytes.write("d\\\x82", at, "latin1");
  const record = bytes.indexOf("PK\x01\x02");
  bytes.fill(0, record + 5, record + 6).fill(0, record + 38, record + 42);
  const fs = await load(bytes);
  assert.deepEqual([fs.readFileSync("/d/é", "utf8"), fs.statSync("/d/é").mode], ["text\n", 0o100644]);
});

test("a zip entry's time may be after 2038", async () => {
  const fs = await load(archive(zip(), "touch -d 2040-06-01T12:00:00Z numbers"));
  assert.equal(fs.statSync("/numbers").mtime.toISOString(), "2040-06-01T12:00:00.000Z");
});

test("a large packed file reads right at any offset", async () => {
  const directory = scratch();
  const expected = sh(directory, "seq 2000000 | tee f");
  for (const command of ["zip -q1 - f", "tar -c f | zstd -q1"]) {
    const [fs, bytes] = [await load(sh(directory, command)), Buffer.alloc(600_000)];
    for (let offset = expected.length - bytes.length; offset > 0; offset -= 1_700_003) {
      fs.readSync(fs.openSync("/f"), bytes, 0, bytes.length, offset);
      assert.ok(bytes.equals(expected.subarray(offset, offset + bytes.length)), `${command} at ${offset}`);
    }
  }
});

test("damage in a large zip is found when it is loaded", async () => {
  const bytes = sh(scratch(), "head -c 9M /dev/zero > big; echo precious > f; zip -q a.zip big f; cat a.zip");
  bytes.write("poisoned", bytes.indexOf("precious"));
  await assert.rejects(Image.load(bytes), /"f": .* checksum is wrong/);
});

test("each entry and each implied directory counts once against maxEntries", async () => {
  const bytes = archive(`tar -c --no-recursion dir/${LONG}/${LONG}/file dir`);
  await Image.load(bytes, { maxEntries: 4 });
  await Image.load(bytes, { maxEntries: Infinity });
  await assert.rejects(Image.load(bytes, { maxEntries: 3 }), /maxEntries/);
});

test("an image's memory is freed when it is collected", () => {
  const directory = scratch();
  sh(directory, "head -c 32M /dev/zero > f; tar -czf a f");
  const script = `import { readFileSync } from "node:fs"; import { Image } from "sandtree";
    const held = async () => {
      for (let round = 0; round < 5; round++) await new Promise((resolve) => setTimeout(resolve, 10, gc()));
      return Math.floor(process.memoryUsage().external / 2 ** 24);
    };
    const images = [];
    await (async () => { while (images.length < 20) images.push(await Image.load(readFileSync("${directory}/a"))); })();
    const before = await held();
    images.length = 0;
    console.log(before >= 40, await held());`;
  assert.equal(sh(PACKAGE, `node --expose-gc --input-type=module -e '${script}'`).toString(), "true 0\n");
});

test("layers stack, with whiteouts", async () => {
  const upper = sh(scratch(), "mkdir dir; touch .wh.numbers dir/.wh..wh..opq dir/new link; tar -c .");
  const fs = await load(archive("tar -c ."), upper);
  assert.deepEqual(fs.readdirSync("/", { recursive: true }), ["dir", "empty", "link", "nothing", "dir/new"]);
  assert.ok(fs.lstatSync("/link").isFile());
});

test("a container image gives its layers, and one of several must be selected", async () => {
  const bytes = archive(`tar -cf ../0.tar .; ln -s dir via; tar -rf ../0.tar via; cd ..
    mkdir via; echo new > via/new; touch .wh.numbers; tar -cf 1.tar via/new .wh.numbers
    umoci init --layout oci; umoci new --image oci:base; umoci raw add-layer --image oci:base 0.tar
    umoci raw add-layer --image oci:base --tag app 1.tar; umoci gc --layout oci; tar -C oci -c .`);
  await assert.rejects(Image.load(bytes), /2 images; select one of "base", "app" \(select\)/);
  await assert.rejects(Image.load(bytes, { select: 1 as never }), TypeError);
  const { fs } = await Job.create({ images: [await Image.load(bytes, { select: "app" })] });
  assert.deepEqual([fs.readFileSync("/dir/new", "utf8"), fs.existsSync("/numbers")], ["new\n", false]);
  bytes.write("ROOTFS", bytes.lastIndexOf("rootfs"));
  const loads = await Promise.allSettled(["base", "app"].map((select) => Image.load(bytes, { select })));
  assert.match(loads.map((load) => (load.status === "rejected" ? String(load.reason) : "")).join(), /digest/);
});

test("jobs share an image, and neither they nor its source can change it", async () => {
  const bytes = archive("tar -c .");
  const images = [{ image: await Image.load(bytes), at: "/at" }];
  bytes.fill(0);
  const [one, other] = await Promise.all([Job.create({ images }), Job.create({ images })]);
  one.fs.appendFileSync("/at/link", "more");
  assert.deepEqual(
    [one, other].map(({ fs }) => fs.readFileSync("/at/link", "utf8")),
    ["text\nmore", "text\n"],
  );
});

test("a faulty archive is refused, with its name and the cause", async () => {
  const [tar, gzip, zstd, stored] = ["tar -c numbers nothing", "tar -cz .", FORMS["tar.zst"], zip("-0")].map(
    (command) => archive(command),
  ) as [Buffer, Buffer, Buffer, Buffer];
  const flipped = (bytes: Buffer, at: number) => bytes.map((byte, index) => (index === at ? byte ^ 1 : byte));
  const cases: [Uint8Array, RegExp, ImageOptions?][] = [
    [new Uint8Array(), /the file is empty/],
    [Buffer.from("\xfd7zXZ\0", "latin1"), /cut short/],
    [Buffer.from("BZh9"), /cut short/],
    [gzipSync("text"), /is not a tar/],
    [tar.subarray(0, 9000), /"numbers": the archive is cut short$/],
    [tar.subarray(0, tar.indexOf("nothing")), /"numbers": the archive is cut short, after this entry/],
    [flipped(tar, tar.indexOf("nothing")), /"oothing": the archive is corrupt: there is no valid header/],
    [gzip.subarray(0, -9), /cut short/],
    [flipped(gzip, gzip.length - 6), /corrupt gzip stream does not have a matching checksum/],
    [zstd.subarray(0, -9), /cut short/],
    [flipped(zstd, zstd.length - 2), /corrupt: Restored data doesn't match checksum/],
    [archive("tar -c . | zstd -q --long=31"), /zstd window is over 128 MiB/],
    [stored.subarray(0, -30), /cut short/],
    [flipped(stored, stored.indexOf("49999")), /"numbers": .* checksum is wrong/],
    [archive(zip("-P secret")), /is encrypted/],
    [archive("tar -cP ../tree/nothing"), /"..\/tree\/nothing": it climbs out/],
    [archive("zip -q ../a.zip ../tree/nothing; cat ../a.zip"), /climbs out/],
    ...[tar, gzip, zstd, stored].map((bytes): [Buffer, RegExp, ImageOptions] => [
      bytes,
      /maxBytes/,
      { maxBytes: 9000 },
    ]),
    [gzip, /limit of 3 entries \(maxEntries\)/, { maxEntries: 3 }],
    [archive(`tar -c --transform 's,^,${"d/".repeat(9000)},' nothing`), /longer or deeper than the limit of 16 KiB/],
    [archive("tar -c --transform 's,^nothing,link/x,' link nothing"), /"link\/x": it lies beneath a symbolic link/],
    [Buffer.concat([tar, tar]), /more entries follow an end mark/],
  ];
  for (const [bytes, cause, options] of cases) {
    const refused = (error: unknown) =>
      error instanceof ArchiveError && error.message.startsWith("cannot load in.tar: ") && cause.test(error.message);
    await assert.rejects(Image.load(new File([new Uint8Array(bytes)], "in.tar"), options), refused, String(cause));
  }
});

test("a limit that is no number does not pass for none", () =>
  assert.rejects(Image.load(archive("tar -c ."), { maxEntries: "few" as never }), /maxEntries must be/));

test("no damage to a saved tree's headers harms the job that loads it", async () => {
  const job = await Job.create({ images: [archive("tar -c --format=pax dir link")] });
  job.fs.truncateSync("/dir/é", 1 << 30);
  const saved = job.save();
  let [seed, loaded] = [1, 0];
  const random = (limit: number) => (seed = (seed * 48271) % 0x7fffffff) % limit;
  for (let round = 0; round < 300; round++) {
    const bytes = saved.slice();
    // Swapping keeps a header's checksum right.
    for (let swaps = 0, block = 512 * random(bytes.length / 512); swaps < 3; swaps++) {
      const [one, other] = [block + random(160), block + random(160)];
      [bytes[one], bytes[other]] = [bytes[other] ?? 0, bytes[one] ?? 0];
    }
    const image = await Image.load(bytes).catch((error: unknown) =>
      assert.match(String(error), /ArchiveError.*(entry ".*": |its first entry|not a tar)/),
    );
    if (image) loaded += Math.sign((await Job.create({ images: [image] })).save().length);
  }
  assert.ok(loaded > 30 && loaded < 300);
});
