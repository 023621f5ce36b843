/** Clocks and calendars. Local time is UTC. */
export const TIME = String.raw`
enum { SYS_CLOCK_GETTIME = 265 / 228, SYS_NANOSLEEP = 162 / 35, CLOCK_REALTIME = 0, CLOCK_PROCESS_CPUTIME = 2 };
enum { SECONDS_PER_DAY = 86400, DAYS_PER_400_YEARS = 146097 };

struct Instant { long seconds; long fraction; };

struct Calendar {
  int second; int minute; int hour; int day; int month; int year; int weekday; int yearDay; int isSummer;
  long offset; char *zone;
};

int clock_gettime(int id, Instant *now) { return posixCall(SYS_CLOCK_GETTIME, id, now, 0); }
int nanosleep(Instant *wanted, Instant *left) { return posixCall(SYS_NANOSLEEP, wanted, left, 0); }
double difftime(long later, long earlier) { return (extended)later - earlier; }

int gettimeofday(Instant *now, void *zone) {
  clock_gettime(CLOCK_REALTIME, now);
  now->fraction /= 1000;
  return 0;
}

long time(long *copy) {
  Instant now;
  clock_gettime(CLOCK_REALTIME, &now);
  if (copy) *copy = now.seconds;
  return now.seconds;
}

long clock() {
  Instant used;
  clock_gettime(CLOCK_PROCESS_CPUTIME, &used);
  return used.seconds * 1000000 + used.fraction / 1000;
}

int usleep(unsigned microseconds) {
  Instant span;
  span.seconds = microseconds / 1000000;
  span.fraction = microseconds % 1000000 * 1000;
  return nanosleep(&span, 0);
}

unsigned sleep(unsigned seconds) {
  Instant span;
  span.seconds = seconds;
  span.fraction = 0;
  return nanosleep(&span, &span) ? span.seconds : 0;
}

static long floorDivide(long a, long b) { return a / b - (a % b < 0); }

// From 1970 to the first of a month, which counts from 0. A year that starts in March has its leap day last.
static long daysBefore(long year, long month) {
  long years = floorDivide(month - 2, 12);
  month -= 2 + 12 * years;
  year += years;
  return 365 * year + floorDivide(year, 4) - floorDivide(year, 100) + floorDivide(year, 400) + (153 * month + 2) / 5 - 719468;
}

Calendar *gmtime_r(long *instant, Calendar *date) {
  long days = floorDivide(*instant, SECONDS_PER_DAY);
  long seconds = *instant - days * SECONDS_PER_DAY;
  long year = 1971 + floorDivide(400 * days, DAYS_PER_400_YEARS);
  while (daysBefore(year, 0) > days) year--;
  long month = 11;
  while (daysBefore(year, month) > days) month--;
  date->second = seconds % 60;
  date->minute = seconds / 60 % 60;
  date->hour = seconds / 3600;
  date->day = days - daysBefore(year, month) + 1;
  date->month = month;
  date->year = year - 1900;
  date->weekday = (days % 7 + 11) % 7;
  date->yearDay = days - daysBefore(year, 0);
  date->isSummer = date->offset = 0;
  date->zone = "GMT";
  return date;
}

Calendar *localtime_r(long *instant, Calendar *date) {
  gmtime_r(instant, date)->zone = "UTC";
  return date;
}

static Calendar sharedDate;
Calendar *gmtime(long *instant) { return gmtime_r(instant, &sharedDate); }
Calendar *localtime(long *instant) { return localtime_r(instant, &sharedDate); }

static long secondsOf(Calendar *date) {
  long days = daysBefore(date->year + 1900, date->month) + date->day - 1;
  return days * SECONDS_PER_DAY + date->hour * 3600 + date->minute * 60 + date->second;
}

long mktime(Calendar *date) {
  long instant = secondsOf(date);
  localtime_r(&instant, date);
  return instant;
}

static char *weekdays[7] = { "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday" };
static char *months[12] = {
  "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November",
  "December"
};

// The conversions that stand for others, each after its letter.
static char *dateShorthands[12] = {
  "c%a %b %e %H:%M:%S %Y", "D%m/%d/%y", "x%m/%d/%y", "F%Y-%m-%d", "T%H:%M:%S", "X%H:%M:%S", "R%H:%M", "r%I:%M:%S %p",
  "h%b", "n\n", "t\t", "z+0000"
};

// Gives the number that a letter stands for, and changes the digits if they are not two. Gives 0 digits if there is none.
static long dateNumber(Calendar *date, int letter, long *digits) {
  long year = date->year + 1900;
  long sinceMonday = (date->weekday + 6) % 7;
  *digits = letter == 'j' ? 3 : strchr("YGuws", letter) ? 1 : 2;
  if (strchr("VGg", letter)) {
    // An ISO week belongs to the year of its Thursday.
    Calendar thursday;
    long instant = secondsOf(date) + (3 - sinceMonday) * SECONDS_PER_DAY;
    gmtime_r(&instant, &thursday);
    if (letter == 'V') return thursday.yearDay / 7 + 1;
    year = thursday.year + 1900;
  }
  if (letter == 'Y' || letter == 'G') return year;
  if (letter == 'y' || letter == 'g') return year % 100;
  if (letter == 'C') return year / 100;
  if (letter == 'm') return date->month + 1;
  if (letter == 'd' || letter == 'e') return date->day;
  if (letter == 'j') return date->yearDay + 1;
  if (letter == 'H' || letter == 'k') return date->hour;
  if (letter == 'I' || letter == 'l') return (date->hour + 11) % 12 + 1;
  if (letter == 'M') return date->minute;
  if (letter == 'S') return date->second;
  if (letter == 's') return secondsOf(date);
  if (letter == 'u') return sinceMonday + 1;
  if (letter == 'w') return date->weekday;
  if (letter == 'U' || letter == 'W') return (date->yearDay + 7 - (letter == 'U' ? date->weekday : sinceMonday)) / 7;
  return *digits = 0;
}

static char *dateField(char *field, Calendar *date, int letter, int flag) {
  for (long i = 0; i < 12; i++) {
    if (*dateShorthands[i] != letter) continue;
    strftime(field, 64, dateShorthands[i] + 1, date);
    return field;
  }
  if ((letter | 32) == 'a' || (letter | 32) == 'b') {
    strcpy(field, (letter | 32) == 'a' ? weekdays[(size_t)date->weekday % 7] : months[(size_t)date->month % 12]);
    if (letter & 32) field[3] = 0;
    return field;
  }
  if (letter == 'p') return date->hour < 12 ? "AM" : "PM";
  if (letter == 'P') return date->hour < 12 ? "am" : "pm";
  if (letter == 'Z') return date->zone ? date->zone : "UTC";
  if (letter == '%') return "%";
  long digits;
  long number = dateNumber(date, letter, &digits);
  if (!digits) {
    strcpy(field, "%?")[1] = letter;
    return field;
  }
  *field = '-';
  *writeDecimal(field + (number < 0), labs(number), flag == '-' ? 1 : digits) = 0;
  if (flag == '_' || flag != '0' && strchr("ekl", letter)) for (char *c = field; *c == '0' && c[1]; c++) *c = ' ';
  return field;
}

size_t strftime(char *text, size_t size, char *format, Calendar *date) {
  char field[64];
  size_t length = 0;
  for (; *format; format++) {
    char *part = format;
    size_t count = 1;
    if (*format == '%' && format[1]) {
      int flag = strchr("-_0EO", format[1]) && format[2] ? *++format : 0;
      part = dateField(field, date, *++format, flag);
      count = strlen(part);
    }
    if (length + count >= size) return 0;
    memcpy(text + length, part, count);
    length += count;
  }
  if (size) text[length] = 0;
  return length;
}

static char sharedDateText[64];

char *asctime(Calendar *date) {
  strftime(sharedDateText, 64, "%c\n", date);
  return sharedDateText;
}

char *ctime(long *instant) { return asctime(localtime(instant)); }
`;
