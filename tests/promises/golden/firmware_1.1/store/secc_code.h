/* The constants for store, no outage in a store of 1050 with a drain of 2/3. Written by `secc
 * firmware`: run that again to change them. */

#ifndef SECC_CODE_H
#define SECC_CODE_H

/* The code. */
#define SECC_ROOM 72U            /* the largest deficit in a body */
#define SECC_COST 2U             /* of a 0 */
#define SECC_GAIN 1U             /* of a 1 */
#define SECC_HEAD_LOWEST 0U      /* the least deficit at which a head may start */
#define SECC_HEAD_HIGHEST 1U     /* and the greatest */
#define SECC_FILLER_THRESHOLD 1U /* the least at which filler is a 1 */
#define SECC_DEFICIT_BITS 7      /* hold any of these */
#define SECC_MAY_OVERFLOW 1      /* 1 if a full store may be sent a 1 */
#define SECC_KEY_SHIFT 0         /* from a deficit to its key */
#define SECC_INDEX_SHIFT 0       /* from a key to its place in secc_first_cells */
#define SECC_RATE 15362976UL     /* data bits in 2^24 on air, at the least */
#define SECC_SLACK 0             /* data bits by which a body may fall short of that */

/* What the head's symbols say. */
#define SECC_OPENING 0xFF162594UL       /* preamble and sync word */
#define SECC_IDENTITY 0x000B3252UL      /* format version and code */
#define SECC_FEC_IDENTITY 0x00130252UL  /* the same in a frame with parity */
#define SECC_FEC_RATE_MASK 0x00003000UL /* where that has its rate */

/* Where the symbols are. */
#define SECC_SIZE_END 212   /* bits up to the end of the header's size */
#define SECC_BODY_START 289 /* bits before the body */
#define SECC_EVERY_GAP 1    /* bits between two symbols */

/* How the receiver finds a head. */
#define SECC_SYNC_RUNS 0x959D5D59UL /* the sync word's last runs, two bits each */
#define SECC_MOST_ONES 3            /* in a run of the opening */
#define SECC_MOST_ZEROS 1           /* in a run of the opening */
#define SECC_CLOCK_GEAR 4           /* the hunt averages the clock over 2^this bits */
#define SECC_SPARSE_HEAD 0          /* 1 if the head has long runs */

/* For your program. The receiver and the transmitter do not use it. */
#define SECC_BIT_RATE 10000UL /* bits a second on air */

#endif
