//! The languages that have an entry. To add one, add it here.

use whatlang::Script;

use super::english;
use super::entry::{Entry, UNLISTED};
use super::polarity;

pub static ENTRIES: &[Entry] = &[
    Entry {
        code: "en",
        name: "English",
        script: Script::Latin,
        polarity: polarity::ENGLISH,
        stop_words: "a about an and are as at be but by for from has have i if in into is it its my of on or our than \
            that the their these this to was we were which will with your",
        function_words: Some(
            "after all also am any because been before being between both can could did do does during each \
            few following had he her here him his how i'd i'll i'm i've it's just let many may me might more \
            most much must no not only other over per please same shall she should so some such thanks that's \
            them then there they those through under us very what when where while who whose why within \
            would you",
        ),
        plurals: "ies|y sses|ss xes|x ches|ch shes|sh s| uses|us oes|o lves|lf ives|ife",
        endings: "s e es ed er ers ing y ies ly al ion",
        units: "in|inch|inches ft|foot|feet yd|yard|yards gal|gallon|gallons qt|quart|quarts oz|ounce|ounces \
            lb|lbs|pound|pounds v|volt|volts w|watt|watts amp|amps hp|horsepower mm|millimeter|millimeters \
            cm|centimeter|centimeters m|meter|meters|metre|metres l|liter|liters|litre|litres g|gram|grams \
            kg|kilogram|kilograms gb|gigabyte|gigabytes tb|terabyte|terabytes tsp|teaspoon",
        verb_forms: english::verb_forms,
        has_built_in_words: true,
        accents_matter: false,
        joins_compounds: false,
        numbers: "1|one 2|two 3|three 4|four 5|five 6|six 7|seven 8|eight 9|nine 10|ten 11|eleven 12|twelve \
            13|thirteen 14|fourteen 15|fifteen 16|sixteen 17|seventeen 18|eighteen 19|nineteen 20|twenty \
            0|zero 30|thirty 40|forty 50|fifty 60|sixty 70|seventy 80|eighty 90|ninety 100|hundred \
            1000|thousand 1st|first 2nd|second 3rd|third 4th|fourth 5th|fifth 6th|sixth 7th|seventh \
            8th|eighth 9th|ninth 10th|tenth 11th|eleventh 12th|twelfth",
        abbreviations: "saint|st sainte|ste mount|mt mountain|mt|mtn fort|ft point|pt port|pt doctor|dr mister|mr \
            professor|prof reverend|rev captain|capt general|gen sergeant|sgt lieutenant|lt junior|jr senior|sr street|st \
            drive|dr avenue|ave|av road|rd boulevard|blvd lane|ln court|ct place|pl square|sq highway|hwy parkway|pkwy \
            heights|hts north|n south|s east|e west|w center|centre|ctr building|bldg apartment|apt department|dept \
            university|univ institute|inst association|assn|assoc international|intl national|natl company|co \
            corporation|corp incorporated|inc limited|ltd brothers|bros volume|vol part|pt number|no versus|vs",
        and: "and",
        ..UNLISTED
    },
    Entry {
        code: "es",
        name: "Spanish",
        script: Script::Latin,
        polarity: polarity::SPANISH,
        stop_words: "a al con de del e el en la las los o para por que sin sobre u un una y",
        plurals: "s| es| ces|z",
        units: "m|metro|metros cm|centímetros l|litro|litros kg|kilo|kilos g|gramos v|voltios w|vatios \
            pulgada|pulgadas",
        is_head_first: true,
        sound_alikes: "b|v c|s|z g|j i|y k|q",
        numbers: "1|uno 2|dos 3|tres 4|cuatro 5|cinco 6|seis 7|siete 8|ocho 9|nueve 10|diez 11|once 12|doce",
        abbreviations: "santa|sta santo|sto doctor|dr doctora|dra señor|sr señora|sra avenida|av|avda general|gral",
        and: "y",
        ..UNLISTED
    },
    Entry {
        code: "pt",
        name: "Portuguese",
        script: Script::Latin,
        polarity: polarity::PORTUGUESE,
        stop_words: "a à ao aos as às com da das de do dos e em na nas no nos o os ou para pela pelo por que sem um \
            uma",
        plurals: "ões|ão ães|ão ais|al éis|el óis|ol ns|m s| es|",
        units: "m|metro|metros cm|centímetros l|litro|litros kg|quilo|quilos g|gramas v|volts w|watts \
            pol|polegada|polegadas",
        is_head_first: true,
        sound_alikes: "c|s|z|x g|j l|u e|i m|n",
        numbers: "1|um 2|dois|duas 3|três 4|quatro 5|cinco 6|seis 7|sete 8|oito 9|nove 10|dez 11|onze 12|doze",
        abbreviations: "santa|sta santo|sto são|s doutor|dr doutora|dra senhor|sr senhora|sra avenida|av rua|r",
        and: "e",
        ..UNLISTED
    },
    Entry {
        code: "fr",
        name: "French",
        script: Script::Latin,
        polarity: polarity::FRENCH,
        stop_words: "à au aux avec d' dans de des du en et l' la le les ou par pour qu' que sans sous sur un une",
        plurals: "s| x| aux|al",
        units: "m|mètre|mètres cm|centimètres l|litre|litres kg|kilo|kilos g|grammes v|volts w|watts gb|go tb|to \
            pouce|pouces",
        is_head_first: true,
        keyboard: "azertyuiop qsdfghjklm wxcvbn",
        sound_alikes: "c|s|z g|j i|y k|q m|n",
        numbers: "1|un 2|deux 3|trois 4|quatre 5|cinq 6|six 7|sept 8|huit 9|neuf 10|dix 11|onze 12|douze",
        abbreviations: "saint|st sainte|ste mont|mt docteur|dr madame|mme avenue|av boulevard|bd",
        and: "et",
        ..UNLISTED
    },
    Entry {
        code: "it",
        name: "Italian",
        script: Script::Latin,
        polarity: polarity::ITALIAN,
        stop_words: "a ad agli ai al all' alla alle che con d' da dal dall' dalla degli dei del dell' della delle di \
            e ed gli i il in l' la le lo nel nell' nella o per senza su sul sulla un un' una",
        plurals: "chi|co che|ca ghi|go ghe|ga i|o e|a i|e i|io",
        units: "m|metro|metri cm|centimetri l|litro|litri kg|chili g|grammi v|volt w|watt pollice|pollici",
        is_head_first: true,
        sound_alikes: "c|k|q s|z m|n",
        numbers: "1|uno 2|due 3|tre 4|quattro 5|cinque 6|sei 7|sette 8|otto 9|nove 10|dieci 11|undici 12|dodici",
        abbreviations: "san|s santa|s|sta santo|s monte|mte dottor|dott|dr professor|prof",
        and: "e",
        ..UNLISTED
    },
    Entry {
        code: "de",
        name: "German",
        script: Script::Latin,
        polarity: polarity::GERMAN,
        stop_words: "am an auf aus bei das dem den der des die ein eine einer für im in mit oder ohne und vom von zu \
            zum zur",
        plurals: "n| en| e| s| innen|in",
        units: "m|meter cm|zentimeter l|liter kg|kilo g|gramm v|volt w|watt zoll stk|stück",
        keyboard: "qwertzuiopü asdfghjklöä yxcvbnm",
        sound_alikes: "f|v|w d|t b|p g|k|c i|y s|z",
        numbers: "1|eins 2|zwei 3|drei 4|vier 5|fünf 6|sechs 7|sieben 8|acht 9|neun 10|zehn 11|elf 12|zwölf",
        abbreviations: "sankt|st doktor|dr professor|prof straße|str nummer|nr",
        and: "und",
        ..UNLISTED
    },
    Entry {
        code: "nl",
        name: "Dutch",
        script: Script::Latin,
        polarity: polarity::DUTCH,
        stop_words: "aan bij de een en het in met naar of om op te tot uit van voor zonder",
        plurals: "s| en| ven|f zen|s",
        units: "m|meter cm|centimeter l|liter kg|kilo g|gram v|volt w|watt inch stuks",
        sound_alikes: "d|t f|v s|z c|k i|y",
        numbers: "1|één 2|twee 3|drie 4|vier 5|vijf 6|zes 7|zeven 8|acht 9|negen 10|tien 11|elf 12|twaalf",
        abbreviations: "sint|st dokter|dr straat|str",
        and: "en",
        ..UNLISTED
    },
    Entry {
        code: "pl",
        name: "Polish",
        script: Script::Latin,
        polarity: polarity::POLISH,
        stop_words: "bez dla do i lub na nad o od oraz po pod przez w we z za ze",
        plurals: "ki|ek y| i| y|a i|a e|a a|o e|",
        units: "m|metr|metry|metrów l|litr|litry|litrów cal|cale|cali szt|sztuk",
        sound_alikes: "f|w d|t b|p g|k s|z i|j",
        numbers: "1|jeden 2|dwa|dwie 3|trzy 4|cztery 5|pięć 6|sześć 7|siedem 8|osiem 9|dziewięć 10|dziesięć",
        abbreviations: "święty|świętego|św doktor|dr ulica|ul aleja|al",
        and: "i",
        ..UNLISTED
    },
    Entry {
        code: "ru",
        name: "Russian",
        script: Script::Cyrillic,
        polarity: polarity::RUSSIAN,
        stop_words: "а без в во для до за и из или к на над о об от по под при с со у",
        plurals: "ки|ок ые|ый ие|ий ые|ая ые|ое ы| и| ы|а и|а и|я и|ь а|о я|е",
        units: "мм см км м|метр|метра|метров л|литр|литра|литров мл кг г|гр вт|ватт квт гб тб мач шт \
            дюйм|дюйма|дюймов",
        keyboard: "йцукенгшщзхъ фывапролджэ ячсмитьбю",
        sound_alikes: "а|о е|и|я|э|ы б|п в|ф г|к|х д|т ж|ш|щ з|с ь|ъ",
        numbers: "1|один 2|два|две 3|три 4|четыре 5|пять 6|шесть 7|семь 8|восемь 9|девять 10|десять",
        abbreviations: "святой|святого|св доктор|др улица|ул проспект|пр имени|им",
        and: "и",
        ..UNLISTED
    },
    Entry {
        code: "uk",
        name: "Ukrainian",
        script: Script::Cyrillic,
        polarity: polarity::UKRAINIAN,
        stop_words: "або без в від для до з за зі і із й на над під по при про та у",
        plurals: "ки|ок і|ий и| і| и|а і|я і|ь а|о",
        units: "мм см км м|метр|метри|метрів л|літр|літри|літрів мл кг г вт квт гб тб шт дюйм|дюйми|дюймів",
        keyboard: "йцукенгшщзхї фівапролджє ячсмитьбю",
        sound_alikes: "е|и|і|є г|ґ|х д|т з|с б|п ж|ш|щ",
        numbers: "1|один 2|два|дві 3|три 4|чотири 5|п'ять 6|шість 7|сім 8|вісім 9|дев'ять 10|десять",
        abbreviations: "святий|святого|св вулиця|вул проспект|просп імені|ім",
        and: "і",
        ..UNLISTED
    },
    Entry {
        code: "tr",
        name: "Turkish",
        script: Script::Latin,
        polarity: polarity::TURKISH,
        stop_words: "bir bu da de gibi için ile ki ve veya ya",
        plurals: "lar| ler|",
        units: "m|metre l|lt|litre kg|kilo g|gr|gram v|volt w|watt inç adet",
        capitals: &[('i', 'İ')],
        sound_alikes: "b|p d|t g|k|y s|z",
        numbers: "1|bir 2|iki 3|üç 4|dört 5|beş 6|altı 7|yedi 8|sekiz 9|dokuz 10|on",
        abbreviations: "doktor|dr cadde|caddesi|cad sokak|sok mahallesi|mah",
        and: "ve",
        ..UNLISTED
    },
    Entry {
        code: "el",
        name: "Greek",
        script: Script::Greek,
        polarity: polarity::GREEK,
        stop_words: "από για ή η και με ο οι σε στα στη στην στο τα τη την της το τον του των χωρίς",
        plurals: "ματα|μα οι|ος ες|α ες|η α|ο ες|ας ες|ης α|",
        units: "μέτρο|μέτρα εκ|εκατοστά λίτρο|λίτρα κιλό|κιλά τμχ",
        keyboard: "--ερτυθιοπ ασδφγηξκλ ζχψωβνμ",
        sound_alikes: "η|ι|υ ο|ω",
        numbers: "1|ένα 2|δύο 3|τρία 4|τέσσερα 5|πέντε 6|έξι 7|επτά 8|οκτώ 9|εννέα 10|δέκα",
        and: "και",
        ..UNLISTED
    },
    Entry {
        code: "ar",
        name: "Arabic",
        script: Script::Arabic,
        polarity: polarity::ARABIC,
        stop_words: "أو إلى الى او بدون على عن في مع من و",
        plurals: "ات|ة ات| ون| ين|",
        units: "مم سم متر لتر مل كجم جرام واط فولت بوصة",
        is_head_first: true,
        keyboard: "ضصثقفغعهخحجد شسيبلاتنمكط ئءؤر-ىةوزظ",
        sound_alikes: "ض|ظ ذ|ز ث|س|ص ت|ط ة|ه ق|ك",
        variants: &[('ی', 'ي'), ('ک', 'ك')],
        joined_article: "ال",
        ..UNLISTED
    },
    Entry {
        code: "fa",
        name: "Persian",
        script: Script::Arabic,
        polarity: polarity::PERSIAN,
        stop_words: "از با بدون بر برای به تا در را که و یا",
        plurals: "های| ها| ان|",
        units: "متر لیتر گرم کیلوگرم وات ولت اینچ گیگابایت",
        is_head_first: true,
        keyboard: "ضصثقفغعهخحجچ شسیبلاتنمکگ ظطزرذدپو",
        sound_alikes: "ذ|ز|ض|ظ ث|س|ص ت|ط ح|ه ق|غ ا|ع",
        variants: &[('ي', 'ی'), ('ى', 'ی'), ('ك', 'ک')],
        hamza_is_optional: true,
        numbers: "1|یک 2|دو 3|سه 4|چهار 5|پنج 6|شش 7|هفت 8|هشت 9|نه 10|ده",
        and: "و",
        ..UNLISTED
    },
    Entry {
        code: "ko",
        name: "Korean",
        script: Script::Hangul,
        polarity: polarity::KOREAN,
        stop_words: "그리고 또는 및",
        plurals: "들|",
        units: "인치 리터 그램 미터",
        keyboard: "ㅂㅈㄷㄱㅅㅛㅕㅑㅐㅔ ㅁㄴㅇㄹㅎㅗㅓㅏㅣ ㅋㅌㅊㅍㅠㅜㅡ",
        sound_alikes: "ㄱ|ㄲ|ㅋ ㄷ|ㄸ|ㅌ ㅂ|ㅃ|ㅍ ㅅ|ㅆ ㅈ|ㅉ|ㅊ ㅐ|ㅔ|ㅒ|ㅖ",
        ..UNLISTED
    },
    Entry {
        code: "ja",
        name: "Japanese",
        script: Script::Hiragana,
        stop_words: "が で と に の は へ も や を",
        ..UNLISTED
    },
    Entry { code: "zh", name: "Chinese", script: Script::Mandarin, stop_words: "与 之 及 和 或 的", ..UNLISTED },
    Entry {
        code: "vi",
        name: "Vietnamese",
        script: Script::Latin,
        polarity: polarity::VIETNAMESE,
        stop_words: "bằng các cho của để hoặc là một những ở tại trong và về với",
        units: "m|mét l|lít kg|ký g|gam inch",
        joins_compounds: false,
        is_head_first: true,
        sound_alikes: "s|x d|r l|n i|y c|k|q",
        numbers: "1|một 2|hai 3|ba 4|bốn 5|năm 6|sáu 7|bảy 8|tám 9|chín 10|mười",
        and: "và",
        ..UNLISTED
    },
];
