"""The register map as the manual's table."""

from ..bus.register_map import GROUPS


def markdown_table() -> str:
    lines = ["| Offset | Name | Access | Core | Meaning |", "|---|---|---|---|---|"]
    for core, group in GROUPS.items():
        for each in group:
            named = [f"{bit} `{flag}`" for bit, flag in enumerate(each.flags)]
            for key, field in each.fields or ():
                top = f"{field.offset + field.width - 1}:" * (field.width > 1)
                named.append(f"{top}{field.offset} `{key}`")
            bits = ", ".join(named)
            meaning = f"{each.meaning}. Bits: {bits}" if bits else each.meaning
            lines.append(
                f"| 0x{each.address:02X} | `{each.name}` | {each.access} | {core} | {meaning} |"
            )
    return "\n".join(lines)
