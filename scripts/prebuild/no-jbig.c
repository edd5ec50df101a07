// Stands in for JBIG-KIT, which is GPL, under the names that libtiff imports. Decoding reports an error, so a
// JBIG-compressed TIFF is refused; tristim never writes one.
#include <stddef.h>

enum { kUnsupported = 0x50 };

const char* jbg_strerror(void) { return "JBIG compression is not included in the prebuilt addon"; }
int jbg_dec_in(void) { return kUnsupported; }
int jbg_newlen(void) { return kUnsupported; }
unsigned char* jbg_dec_getimage(void) { return NULL; }
unsigned long jbg_dec_getsize(void) { return 0; }
void jbg_dec_init(void) {}
void jbg_dec_free(void) {}
void jbg_enc_init(void) {}
void jbg_enc_out(void) {}
void jbg_enc_free(void) {}
