# A block-serial layered decoder for any quasi-cyclic LDPC code. Its memories are sized to the code.
architecture: layered
title: the layered decoder
clock_mhz: 500
technology_nm: 65

# lanes: 48             # rows worked on at once; without this key, a whole layer
pipeline_depth: 4       # cycles from a row's last read to its first write
message_storage: full   # or two-min
block_order: planned    # or natural: a row's blocks from left to right
drain: frame            # or iteration: the pipeline empties before each iteration

ldpc:
  quantization: {llr_bits: 7, message_bits: 5}
  configuration_words: blocks

# This design has not been synthesized. Its area is estimated from LDecASIP, which is of its kind.
scaling:
  logic: lanes * (ldpc.app_bits + ldpc.message_bits)
synthesis:
  ldecasip:
    source: LDecASIP in P. Murugappa's thesis (Telecom Bretagne, 2012), Tables 6.1 and 6.2
    technology_nm: 65
    design: {lanes: 48, ldpc.app_bits: 7, ldpc.message_bits: 5}
    logic_um2: 154328
    memory_um2: 427886
    memory_bits: 98304
    memory_banks: 61
